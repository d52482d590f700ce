//! The tokens of DOT.

use crate::{Complaint, Parsed, quoted};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// An identifier without quotes, which may be a keyword.
    Word(String),
    Text(String),
    Arrow {
        directed: bool,
    },
    Mark(char),
    End,
}

pub struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    pub token: Token,
    /// Where `token` starts.
    pub at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        let mut lexer = Self {
            text,
            rest: text,
            token: Token::End,
            at: 0,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Moves on, and returns the token that was current.
    pub fn advance(&mut self) -> Parsed<Token> {
        self.skip_blanks()?;
        let rest = self.rest;
        let in_word = |letter: char| {
            letter.is_alphanumeric()
                || letter == '_'
                || letter == '.'
                || !letter.is_ascii() && !letter.is_whitespace()
        };
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('-') if rest[1..].starts_with(['>', '-']) => (
                Token::Arrow {
                    directed: rest.starts_with("->"),
                },
                2,
            ),
            Some('"') => self.string()?,
            Some('<') => self.html()?,
            Some(mark) if "{}[];,=:+".contains(mark) => (Token::Mark(mark), 1),
            Some(first) if in_word(first) || first == '-' => {
                let length = rest
                    .char_indices()
                    .skip(1)
                    .find(|(_, letter)| !in_word(*letter))
                    .map_or(rest.len(), |(at, _)| at);
                (Token::Word(rest[..length].into()), length)
            }
            Some(other) => {
                return Err(Complaint::at(
                    self.at,
                    format!("unexpected {}", quoted(&other.to_string())),
                ));
            }
        };
        self.rest = &rest[length..];
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn skip_blanks(&mut self) -> Parsed<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.at = self.text.len() - self.rest.len();
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest = self.rest.split_once('\n').map_or("", |(_, later)| later);
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment
                    .split_once("*/")
                    .ok_or_else(|| Complaint::at(self.at, "a comment is never closed"))?
                    .1;
            } else {
                return Ok(());
            }
        }
    }

    fn string(&self) -> Parsed<(Token, usize)> {
        let mut content = String::new();
        let mut letters = self.rest.char_indices().skip(1).peekable();
        while let Some((at, letter)) = letters.next() {
            match letter {
                '"' => return Ok((Token::Text(content), at + 1)),
                '\\' => match letters
                    .next_if(|(_, next)| "\"\\\r\n".contains(*next))
                    .map(|(_, next)| next)
                {
                    Some('\r') => _ = letters.next_if(|(_, next)| *next == '\n'),
                    Some('\n') => {}
                    // Graphviz keeps both, and only its renderers make one of them.
                    Some('\\') => content.push_str(r"\\"),
                    escaped => content.push(escaped.unwrap_or('\\')),
                },
                _ => content.push(letter),
            }
        }
        Err(Complaint::at(self.at, "a quotation mark is never closed"))
    }

    fn html(&self) -> Parsed<(Token, usize)> {
        let mut depth = 0;
        let end = self.rest.find(|letter| {
            depth += i64::from(letter == '<') - i64::from(letter == '>');
            depth == 0
        });
        let end = end.ok_or_else(|| Complaint::at(self.at, "a '<' is never closed"))?;
        Ok((Token::Text(self.rest[1..end].into()), end + 1))
    }
}
