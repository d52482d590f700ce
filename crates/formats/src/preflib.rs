//! PrefLib's orders (`.soc`, `.soi`, `.toc`, `.toi`). An arc a → b weighs the voters who put a above b, so the least
//! feedback arc set is the Kemeny score. Tied alternatives, and those that a voter leaves out, are not compared.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::number::whole;
use super::weights::Owner;
use super::{Complaint, Parsed, lines, quoted};
use crate::fit::{Fit, Input, Strength};

const ORDERS: [&str; 4] = ["soc", "soi", "toc", "toi"];

/// The key in capitals and the value of a line such as `# DATA TYPE: soc`.
fn metadata(line: &str) -> Option<(String, &str)> {
    let (key, value) = line.strip_prefix('#')?.split_once(':')?;
    Some((key.trim().to_uppercase(), value.trim()))
}

/// PrefLib's weighted graphs (`wmd`) are plain tables.
pub fn fit(input: &Input) -> Option<Fit> {
    let head = lines(input.text)
        .map(|(_, line)| line)
        .take_while(|line| line.is_empty() || line.starts_with('#'));
    let is_of_votes = |value: &str| {
        ORDERS
            .iter()
            .chain(&["cat"])
            .any(|kind| kind.eq_ignore_ascii_case(value))
    };
    let has_votes = head.filter_map(metadata).any(|(key, value)| {
        key == "DATA TYPE" && is_of_votes(value) || key == "NUMBER UNIQUE ORDERS"
    });
    Fit::when(
        has_votes,
        Strength::Certain,
        "its comments say that it holds votes",
    )
}

#[derive(Default)]
struct Election {
    /// The names of the alternatives that the file lists. If there are any, a vote for another is a fault.
    names: Vec<String>,
    /// Those that are on a ballot.
    ranked: FxHashSet<u32>,
    stated_voters: Option<usize>,
    voters: usize,
    preferring: FxHashMap<(u32, u32), f64>,
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut rows = lines(builder.text)
        .map(|(at, line)| (at, line.trim_end_matches(',')))
        .filter(|row| !row.1.is_empty())
        .peekable();
    let mut election = Election::default();
    // Before 2022, a file began with the number of alternatives, and a comma followed each count.
    let is_old = rows
        .peek()
        .is_some_and(|(_, line)| line.parse::<usize>().is_ok());
    if is_old {
        election.read_old_head(builder, &mut rows)?;
    }
    for (at, line) in rows {
        if line.starts_with('#') {
            if let Some((key, value)) = metadata(line) {
                election.read_metadata(builder, at, &key, value)?;
            }
        } else {
            let malformed = || {
                Complaint::at(
                    at,
                    format!(
                        "expected a vote such as '12: 3, {{1, 4}}, 2', not {}",
                        quoted(line)
                    ),
                )
            };
            let (count, order) = line
                .split_once(if is_old { ',' } else { ':' })
                .ok_or_else(malformed)?;
            election.count(
                builder,
                at,
                whole(at, Some(count.trim()), "the number of voters")?,
                order,
            )?;
        }
    }
    if let Some(stated) = election
        .stated_voters
        .filter(|&stated| stated != election.voters)
    {
        builder.warn(format!(
            "the header gives {stated} voters, but the file lists {}; is it cut short?",
            election.voters
        ));
    }
    let ids = election.put_unranked_last(builder);
    let renumbered = |((tail, head), voters): ((u32, u32), f64)| {
        ((ids[tail as usize], ids[head as usize]), voters)
    };
    let mut arcs: Vec<_> = election.preferring.into_iter().map(renumbered).collect();
    arcs.sort_unstable_by_key(|arc| arc.0);
    for ((tail, head), voters) in arcs {
        let arc = builder.arc(0, tail, head)?;
        builder.computed_weight(arc, voters, "the voters who put the tail above the head");
    }
    Ok(())
}

impl Election {
    /// Where an order is free, it follows the ids. Returns each alternative's new id.
    fn put_unranked_last(&self, builder: &mut Builder) -> Vec<u32> {
        let numbers = std::mem::take(&mut builder.graph.labels);
        let (ranked, unranked): (Vec<u32>, Vec<u32>) =
            (0..numbers.len() as u32).partition(|old| self.ranked.contains(old));
        let mut ids = vec![0; numbers.len()];
        for &old in ranked.iter().chain(&unranked) {
            let vertex = builder.vertex(numbers.get(old));
            ids[old as usize] = vertex;
            if let Some(name) = self.names.get(old as usize) {
                builder.attribute(0, Owner::Vertex, vertex, "name", name);
            }
        }
        if let Some(&first) = unranked.first() {
            builder.warn(format!(
                "alternatives on no ballot ({} of {}), such as {}, are put last",
                unranked.len(),
                numbers.len(),
                quoted(numbers.get(first))
            ));
        }
        ids
    }

    fn read_old_head<'a>(
        &mut self,
        builder: &mut Builder,
        rows: &mut impl Iterator<Item = (usize, &'a str)>,
    ) -> Parsed<()> {
        let mut next = || {
            rows.next()
                .ok_or_else(|| Complaint::of_file("the file ends before its votes"))
        };
        let (at, line) = next()?;
        for _ in 0..whole(at, Some(line), "the number of alternatives")? {
            let (at, line) = next()?;
            let (number, name) = line.split_once(',').unwrap_or((line, ""));
            self.declare(builder, at, number, name)?;
        }
        // The numbers of voters, of votes and of distinct orders.
        let (at, line) = next()?;
        self.stated_voters = Some(whole(
            at,
            line.split(',').nth(1).map(str::trim),
            "the number of votes",
        )?);
        Ok(())
    }

    fn read_metadata(
        &mut self,
        builder: &mut Builder,
        at: usize,
        key: &str,
        value: &str,
    ) -> Parsed<()> {
        if let Some(number) = key.strip_prefix("ALTERNATIVE NAME") {
            self.declare(builder, at, number, value)?;
        } else if key == "NUMBER VOTERS" {
            self.stated_voters = value.parse().ok();
        } else if key == "DATA TYPE"
            && !value.is_empty()
            && !ORDERS.contains(&value.to_lowercase().as_str())
        {
            return Err(Complaint::at(
                at,
                format!(
                    "the data type {} is not read; soc, soi, toc and toi are",
                    quoted(value)
                ),
            ));
        }
        Ok(())
    }

    fn declare(
        &mut self,
        builder: &mut Builder,
        at: usize,
        number: &str,
        name: &str,
    ) -> Parsed<()> {
        let number = whole(at, Some(number.trim()), "an alternative's number")?.to_string();
        if builder.vertex(&number) as usize == self.names.len() {
            self.names.push(name.trim().trim_matches('"').into());
        }
        Ok(())
    }

    fn count(
        &mut self,
        builder: &mut Builder,
        at: usize,
        voters: usize,
        order: &str,
    ) -> Parsed<()> {
        self.voters = self.voters.saturating_add(voters);
        let ranked = self.ranks(builder, at, order)?;
        if voters > 0 {
            self.ranked.extend(ranked.iter().map(|&(_, vertex)| vertex));
        }
        for (place, &(rank, above)) in ranked.iter().enumerate().filter(|_| voters > 0) {
            for &(_, below) in ranked[place..].iter().filter(|later| later.0 > rank) {
                *self.preferring.entry((above, below)).or_default() += voters as f64;
            }
            builder.confirm_room(at, self.preferring.len())?;
        }
        Ok(())
    }

    /// Each alternative of an order with its rank. Those in braces share one.
    fn ranks(&self, builder: &mut Builder, at: usize, order: &str) -> Parsed<Vec<(usize, u32)>> {
        let mut ranked = Vec::new();
        let mut seen = FxHashSet::default();
        let mut rank = 0;
        let mut is_tied = false;
        let unbalanced = || Complaint::at(at, "the braces of a tie do not match");
        for entry in order.split(',').map(str::trim) {
            let (opens, closes) = (entry.starts_with('{'), entry.ends_with('}'));
            if opens && is_tied || closes && !opens && !is_tied {
                return Err(unbalanced());
            }
            rank += usize::from(!is_tied);
            is_tied = (is_tied || opens) && !closes;
            let entry = entry.trim_matches(['{', '}']).trim();
            if entry.is_empty() {
                continue;
            }
            let label = whole(at, Some(entry), "an alternative")?.to_string();
            if !self.names.is_empty() && builder.graph.labels.find(&label).is_none() {
                return Err(Complaint::at(
                    at,
                    format!("the header does not list the alternative {label}"),
                ));
            }
            let vertex = builder.vertex(&label);
            if !seen.insert(vertex) {
                return Err(Complaint::at(
                    at,
                    format!("the alternative {label} is ranked twice"),
                ));
            }
            ranked.push((rank, vertex));
        }
        if is_tied {
            Err(unbalanced())
        } else {
            Ok(ranked)
        }
    }
}
