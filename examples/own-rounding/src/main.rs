//! The whole `taustar` command, with one more rounding. Try `cargo run --release -- run race.toml`.

use taustar::{Error, Method, Registry, Rounded, RoundingInput, RoundingMethod};

/// While a cycle is left, takes its element of greatest length. It works for every problem.
struct Longest;

impl Method for Longest {
    fn name(&self) -> &'static str {
        "longest"
    }

    fn summary(&self) -> &'static str {
        "Takes the longest element of each cycle that is left."
    }
}

impl RoundingMethod for Longest {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        let length = |element: u32| input.cover()[element as usize];
        let (mut set, mut is_taken) = (Vec::new(), vec![false; input.cover().len()]);
        while let Some(cycle) = input.cycle_left(|element| is_taken[element as usize]) {
            input.in_time()?;
            let longest = cycle
                .into_iter()
                .max_by(|&a, &b| length(a).total_cmp(&length(b)));
            let longest = longest.ok_or(Error::Failed("a cycle cannot be cut".into()))?;
            is_taken[longest as usize] = true;
            set.push(longest);
        }
        // A closed walk uses each of the N elements at most twice, so its longest is at least 1/2N long.
        let bound = 2.0 * input.cover().len() as f64 * input.cover_weight();
        Ok(Rounded::new(set).with_bound(bound))
    }
}

fn main() -> std::process::ExitCode {
    taustar::main_with(Registry::default().rounding(Longest))
}
