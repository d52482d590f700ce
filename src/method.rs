//! The names of problems, methods and outcomes.

/// Declares an enum whose variants have a stable name and a one-line summary.
macro_rules! named {
    ($(#[$meta:meta])* $vis:vis enum $type:ident ($what:literal) {
        $($variant:ident = $name:literal $(| $alias:literal)*: $summary:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        $vis enum $type {
            $(#[doc = $summary] $variant,)+
        }

        impl $type {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name used on the command line and in files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            #[allow(dead_code)]
            pub(crate) fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)+ }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                match text.trim().to_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => {
                        let names: Vec<_> = Self::ALL.iter().map(|known| known.name()).collect();
                        let message = format!("unknown {} '{text}'; valid names: {}", $what, names.join(", "));
                        Err($crate::Error::Invalid(message))
                    }
                }
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                out.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(input)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use named;

named! {
    /// A solver of the fractional relaxation. Each returns a cover and a packing.
    pub enum Fractional ("fractional solver") {
        Lp = "lp": "Exact: HiGHS on cycle rows that are added lazily.",
        LpCompact = "lp-compact": "Exact: the polynomial formulation of §1, for small graphs.",
        Greedy = "greedy": "Within 1+ε: Figure 2, on cycles found on demand.",
        Matrix = "matrix": "Within 1+ε: Figure 3, corrected, for tiny graphs.",
        Multiplicative = "multiplicative": "Within 1+ε: Plotkin–Shmoys–Tardos, in Garg and Könemann's form.",
        Proximal = "proximal": "Within 1+ε: the fast solver; not from the paper.",
    }
}

impl Fractional {
    /// Whether the solver finds τ* itself, and so has no use for ε.
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Lp | Self::LpCompact)
    }
}

named! {
    /// A way to turn a fractional cover of weight F into a set.
    pub enum Rounding ("rounding") {
        Seymour = "seymour": "Figure 1 (§3, §4): O(log τ* log log τ*).",
        SeymourTruncated = "seymour-truncated": "Figure 1 on truncated weights (§3.3): O(log n log log n).",
        SeymourBest = "seymour-best": "Figure 1 with the cheapest qualifying layer; same guarantee.",
        Spheres = "spheres": "Sphere growing (§5): 2.78 log²(k+1).",
        SpheresBest = "spheres-best": "Sphere growing with the cheapest qualifying radius; same guarantee.",
        Threshold = "threshold": "Every element with x ≥ 1/N (§3.3): N.",
        Best = "best": "The cheapest of all roundings, with the least of their bounds.",
        None = "none": "No set, only the bounds on τ*.",
    }
}

named! {
    /// What is done to a set after rounding. No choice makes it dearer.
    pub enum Improve ("improvement") {
        None = "none": "Leave the set as it is.",
        Prune = "prune": "Put back every element that closes no cycle that counts.",
        Search = "search": "Reductions and local search, then prune.",
    }
}

named! {
    /// How a solve ended.
    pub enum Status ("status") {
        Optimal = "optimal": "The set is proved to be a cheapest one.",
        Feasible = "feasible": "Every method finished; the set may not be a cheapest one.",
        Timeout = "timeout": "The time limit or an interrupt struck; what is reported is checked.",
        Infeasible = "infeasible": "A cycle that counts cannot be cut.",
    }
}

named! {
    /// Where a lower bound on the integer optimum comes from.
    pub enum BoundSource ("source of a bound") {
        Packing = "packing": "A checked cycle packing, rounded up if all weights are integers.",
        BranchAndBound = "branch-and-bound": "Reductions and HiGHS; this cannot be checked again.",
    }
}
