//! nauty's digraph6: a graph to a line. After `&` and the number of vertices comes the adjacency matrix, row by row,
//! six bits to a character. Vertices count from 0.

use crate::builder::Builder;
use crate::fit::{Fit, Input, Strength};
use crate::{Complaint, Format, GraphFile, InputError, Labels, Parsed, ReadOptions, Source, lines};

const BANNER: &str = ">>digraph6<<";
/// A character is this plus its six bits.
const BIAS: u8 = 63;
/// In the place of a number of vertices, this says that a longer one follows.
const LONGER: u8 = 126;
/// The line of a graph of this size has 17 MB.
const MOST_WRITTEN_VERTICES: usize = 10_000;

/// Replaces `arcs` by those of a line, row by row, and returns the number of vertices.
pub fn decode(line: &[u8], arcs: &mut Vec<(u32, u32)>) -> Result<usize, String> {
    let Matrix { vertices, bits } = Matrix::of(line)?;
    arcs.clear();
    for (first, &letter) in (0..).step_by(6).zip(bits) {
        let mut rest = letter - BIAS;
        while rest != 0 {
            let highest = rest.ilog2() as usize;
            rest ^= 1 << highest;
            let entry = first + 5 - highest;
            arcs.push(((entry / vertices) as u32, (entry % vertices) as u32));
        }
    }
    Ok(vertices)
}

/// The line of a graph, without its end.
pub fn encode(vertices: usize, arcs: &[(u32, u32)]) -> Result<String, String> {
    if vertices > MOST_WRITTEN_VERTICES {
        return Err(format!(
            "digraph6 is written for at most {MOST_WRITTEN_VERTICES} vertices"
        ));
    }
    let mut sixes = if vertices < usize::from(LONGER - BIAS) {
        vec![vertices as u8]
    } else {
        let six = |shift: usize| (vertices >> shift & 63) as u8;
        vec![LONGER - BIAS, six(12), six(6), six(0)]
    };
    let start = sixes.len();
    sixes.resize(start + (vertices * vertices).div_ceil(6), 0);
    for &(tail, head) in arcs {
        debug_assert!((tail.max(head) as usize) < vertices);
        let entry = tail as usize * vertices + head as usize;
        let six = &mut sixes[start + entry / 6];
        let bit = 32 >> (entry % 6);
        if *six & bit != 0 {
            return Err("digraph6 holds no parallel arcs".into());
        }
        *six |= bit;
    }
    let letters = sixes.into_iter().map(|six| char::from(six + BIAS));
    Ok(std::iter::once('&').chain(letters).collect())
}

/// Whether a file is in this format, and so may hold many graphs.
pub fn is_list(source: &Source, options: &ReadOptions) -> bool {
    match options.format {
        Some(format) => format == Format::Digraph6,
        None => {
            source.extension.as_deref() == Some("d6")
                || fit(&Input::unnamed(&source.text, options)).is_some()
        }
    }
}

/// Each graph's line, with its number from 1.
pub fn graphs(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let numbered = (1..).zip(lines(&source.text).map(|(_, line)| line));
    numbered.filter(|(_, line)| holds_a_graph(line))
}

/// The graph on one line of a file, counted from 1.
pub fn read_line(
    source: &Source,
    line: usize,
    options: &ReadOptions,
) -> Result<GraphFile, InputError> {
    let at_line = |cause| InputError {
        file: source.name.clone(),
        line: Some(line),
        cause,
    };
    let (_, text) = graphs(source)
        .find(|&(number, _)| number == line)
        .ok_or_else(|| at_line("there is no graph on this line".into()))?;
    let mut builder = Builder::new(Input::unnamed(text, options), Format::Digraph6);
    read(&mut builder)
        .and_then(|()| builder.finish())
        .map_err(|complaint| at_line(source.locate(complaint).cause))
}

pub(crate) fn fit(input: &Input) -> Option<Fit> {
    let first = input.sample().next()?;
    let is_one =
        first.starts_with(BANNER) || first.starts_with('&') && Matrix::of(first.as_bytes()).is_ok();
    Fit::when(
        is_one,
        Strength::Certain,
        "its first line is a graph in digraph6",
    )
}

pub(crate) fn read(builder: &mut Builder) -> Parsed<()> {
    let mut graphs = lines(builder.text).filter(|(_, line)| holds_a_graph(line));
    let (at, line) = graphs
        .next()
        .ok_or_else(|| Complaint::of_file("holds no graph"))?;
    let complain = |cause| Complaint::at(at, cause);
    let matrix = Matrix::of(line.as_bytes()).map_err(complain)?;
    let others = graphs.count();
    if others > 0 {
        return Err(Complaint::of_file(format!(
            "holds {} graphs, one to a line, where one is needed. `sed -n 2p FILE | taustar solve -` solves the second; a hunt or an experiment can go through them all",
            others + 1
        )));
    }
    let ones = matrix
        .bits
        .iter()
        .map(|letter| (letter - BIAS).count_ones() as usize);
    builder.confirm_room(at, ones.sum())?;
    let vertices = decode(line.as_bytes(), &mut builder.graph.arcs).map_err(complain)?;
    builder.graph.labels = Labels::numbered(vertices, 0);
    Ok(())
}

fn holds_a_graph(line: &str) -> bool {
    !line.is_empty() && line != BANNER
}

/// A line that has been found valid.
struct Matrix<'a> {
    vertices: usize,
    bits: &'a [u8],
}

impl<'a> Matrix<'a> {
    fn of(line: &'a [u8]) -> Result<Self, String> {
        let line = line.trim_ascii();
        let line = line.strip_prefix(BANNER.as_bytes()).unwrap_or(line);
        let Some(rest) = line.strip_prefix(b"&") else {
            return Err("a line of digraph6 starts with '&'; graph6 and sparse6 hold undirected graphs, which nauty's directg orients".into());
        };
        if !rest.iter().all(|letter| (BIAS..=LONGER).contains(letter)) {
            return Err(
                "after its '&', a line of digraph6 has only the characters from '?' to '~'".into(),
            );
        }
        let (size, bits) = match rest {
            [LONGER, LONGER, rest @ ..] => rest.split_at_checked(6),
            [LONGER, rest @ ..] => rest.split_at_checked(3),
            _ => rest.split_at_checked(1),
        }
        .ok_or("the line ends before its number of vertices")?;
        let vertices = size
            .iter()
            .fold(0, |number, letter| number << 6 | u128::from(letter - BIAS));
        let needed = (vertices * vertices).div_ceil(6);
        if needed != bits.len() as u128 {
            return Err(format!(
                "the matrix of {vertices} vertices takes {needed} characters, but the line has {}",
                bits.len()
            ));
        }
        let spare_bits = 6 * needed - vertices * vertices;
        if bits
            .last()
            .is_some_and(|last| u128::from((last - BIAS).trailing_zeros()) < spare_bits)
        {
            return Err("the line has bits beyond the end of its matrix".into());
        }
        Ok(Self {
            vertices: vertices as usize,
            bits,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_nautys_manual_reads_and_writes() {
        let mut arcs = vec![(9, 9)];
        assert_eq!(decode(b">>digraph6<<&DI?AO?\r\n", &mut arcs), Ok(5));
        assert_eq!(arcs, [(0, 2), (0, 4), (3, 1), (3, 4)]);
        assert_eq!(encode(5, &arcs).unwrap(), "&DI?AO?");
    }

    #[test]
    fn sizes_around_the_longer_form_read_back() {
        for vertices in [1, 62, 63, 64, 300] {
            let cycle: Vec<_> = (0..vertices)
                .map(|tail| (tail, (tail + 1) % vertices))
                .collect();
            let line = encode(vertices as usize, &cycle).unwrap();
            let mut arcs = Vec::new();
            assert_eq!(decode(line.as_bytes(), &mut arcs), Ok(vertices as usize));
            assert_eq!(arcs, cycle);
        }
        assert!(encode(2, &[(0, 1), (0, 1)]).is_err());
    }

    #[test]
    fn bad_lines_are_refused() {
        for line in [
            "",
            "&",
            "DQc",
            "&DI?AO",
            "&DI?AO??",
            "&DI?AO@",
            "&DI AO?",
            "&~~~~~~~~",
        ] {
            assert!(decode(line.as_bytes(), &mut Vec::new()).is_err(), "{line}");
        }
    }

    #[test]
    fn a_list_is_read_by_its_lines_only() {
        let source = Source::decode("-".as_ref(), "&AW\n\n&DI?AO?\n".into(), None).unwrap();
        let options = ReadOptions::default();
        assert!(is_list(&source, &options));
        assert!(
            crate::parse(&source, &options)
                .unwrap_err()
                .cause
                .contains("2 graphs")
        );
        assert_eq!(
            graphs(&source).collect::<Vec<_>>(),
            [(1, "&AW"), (3, "&DI?AO?")]
        );
        assert_eq!(
            read_line(&source, 1, &options).unwrap().arcs,
            [(0, 1), (1, 0)]
        );
        assert_eq!(read_line(&source, 2, &options).unwrap_err().line, Some(2));
    }
}
