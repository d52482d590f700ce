#[derive(clap::Args)] pub struct Arguments{} pub fn run(_:Arguments,_:&mut dyn std::io::Write)->crate::failure::Fallible<super::Exit>{Ok(super::Exit::Answer)}
