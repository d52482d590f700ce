//! ISCAS'89 netlists: `INPUT(x)`, `OUTPUT(x)` and `y = GATE(a, b)`.

use rustc_hash::FxHashMap;

use super::{GATES, Netlist, is_flip_flop, is_gate};
use crate::builder::Builder;
use crate::fit::{Fit, Input, Strength};
use crate::{Complaint, Parsed, lines, quoted};

struct Statement<'a> {
    output: Option<&'a str>,
    /// In capitals.
    gate: String,
    arguments: &'a str,
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

fn statement(line: &str) -> Option<Statement<'_>> {
    let (output, call) = match line.split_once('=') {
        Some((output, call)) => (Some(output.trim()), call),
        None => (None, line),
    };
    let (gate, arguments) = call.strip_suffix(')')?.split_once('(')?;
    Some(Statement {
        output,
        gate: gate.trim().to_uppercase(),
        arguments,
    })
}

pub fn fit(input: &Input) -> Option<Fit> {
    let is_its_own = |Statement {
                          output,
                          gate,
                          arguments,
                      }: Statement| match output {
        Some(_) => is_flip_flop(&gate),
        None => (gate == "INPUT" || gate == "OUTPUT") && !arguments.contains('('),
    };
    let mut statements = input.sample().map(uncommented).map_while(statement);
    Fit::when(
        statements.any(is_its_own),
        Strength::Certain,
        "it starts with a netlist's inputs, outputs or flip-flops",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut netlist = Netlist::default();
    let mut ids = FxHashMap::default();
    for (at, line) in lines(builder.text) {
        let line = uncommented(line);
        if line.is_empty() {
            continue;
        }
        let malformed = || {
            Complaint::at(
                at,
                format!(
                    "expected INPUT(x), OUTPUT(x) or y = GATE(a, b), not {}",
                    quoted(line)
                ),
            )
        };
        let Statement {
            output,
            gate,
            arguments,
        } = statement(line).ok_or_else(malformed)?;
        let mut id_of = |name| *ids.entry(name).or_insert_with(|| netlist.add(at, name));
        let names = arguments
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let inputs: Vec<u32> = names.map(&mut id_of).collect();
        match (output, gate.as_str(), &inputs[..]) {
            (None, "OUTPUT", [_]) => {}
            (None, "INPUT", &[input]) => netlist.define(at, input, Vec::new(), None)?,
            (Some(_), gate, _) if !is_gate(gate) && !is_flip_flop(gate) => {
                let cause = format!(
                    "the gate {} is unknown; write a flip-flop as DFF, and any other as one of {}",
                    quoted(gate),
                    GATES.join(", ")
                );
                return Err(Complaint::at(at, cause));
            }
            (Some(name), _, _) if !name.is_empty() && (gate != "DFF" || inputs.len() == 1) => {
                let id = id_of(name);
                let flip_flop = is_flip_flop(&gate).then(|| builder.vertex(name));
                netlist.define(at, id, inputs, flip_flop)?;
            }
            _ => return Err(malformed()),
        }
    }
    match netlist.first_undefined() {
        Some(complaint) => Err(complaint),
        None => netlist.into_graph(builder),
    }
}
