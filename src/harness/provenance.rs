//! Which program and machine made a result.

use serde::{Deserialize, Serialize};

use super::system::host_name;
use crate::covering::highs_version;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provenance {
    pub version: String,
    pub commit: Option<String>,
    pub highs: String,
    pub machine: String,
}

impl Provenance {
    pub fn current() -> Self {
        let cpus = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpus
            .lines()
            .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
            .map(|(_, model)| model.trim());
        let platform = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
        let parts = [host_name(), model.map(String::from), Some(platform)];
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            commit: option_env!("TAUSTAR_COMMIT").map(String::from),
            highs: highs_version(),
            machine: parts.into_iter().flatten().collect::<Vec<_>>().join(", "),
        }
    }
}

impl std::fmt::Display for Provenance {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let commit = self.commit.as_deref().unwrap_or("unknown");
        write!(out, "taustar {} (commit {commit}), HiGHS {}, on {}", self.version, self.highs, self.machine)
    }
}
