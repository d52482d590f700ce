//! Tests of the real binary. The ignored ones need public data or other programs; `.ci/run` runs them.

mod cases;
mod experiments;
mod external;
mod families;
mod input;
mod manual;
mod other_programs;
mod output;
mod public_data;
mod reports;
mod resume;
mod stored;
mod support;
