//! ISCAS'89 netlists, read as their flip-flop graph: an arc where one flip-flop's output reaches
//! another's input through gates alone.

use super::builder::Builder;
use super::{Complaint, Labels, Parsed, lines, quoted};

/// The gates without memory. Any other that is no flip-flop might hold a state, so it is refused.
const GATES: [&str; 16] = [
    "AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NXOR", "NOT", "INV", "BUF", "BUFF", "BUFFER",
    "MUX", "LUT", "VDD", "GND",
];

/// DFF, and its forms with set, reset, enable or scan inputs.
fn is_flip_flop(gate: &str) -> bool {
    gate.starts_with("DFF") || gate.starts_with("SDFF")
}

/// Also with a number of inputs or a truth table after the name: `NAND3`, `LUT 0x8`.
fn is_gate(gate: &str) -> bool {
    GATES.contains(
        &gate
            .split(|letter: char| !letter.is_alphabetic())
            .next()
            .unwrap_or_default(),
    )
}

#[derive(Clone, Default)]
struct Signal {
    defined: bool,
    first_seen: usize,
    inputs: Vec<u32>,
    /// Its vertex, if it is a flip-flop's output.
    flip_flop: Option<u32>,
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let (names, signals) = read_netlist(builder)?;
    if let Some((signal, id)) = signals.iter().zip(0..).find(|(signal, _)| !signal.defined) {
        return Err(Complaint::at(
            signal.first_seen,
            format!(
                "the signal {} is used but never defined",
                quoted(names.get(id))
            ),
        ));
    }
    let mut reached_from = vec![None; signals.len()];
    let mut flip_flops: Vec<_> = signals
        .iter()
        .filter_map(|signal| Some((signal, signal.flip_flop?)))
        .collect();
    flip_flops.sort_by_key(|flip_flop| flip_flop.1);
    for (signal, head) in flip_flops {
        let mut stack = signal.inputs.clone();
        let mut tails = Vec::new();
        while let Some(id) = stack.pop() {
            if reached_from[id as usize].replace(head) != Some(head) {
                match signals[id as usize].flip_flop {
                    Some(tail) => tails.push(tail),
                    None => stack.extend(&signals[id as usize].inputs),
                }
            }
        }
        tails.sort_unstable();
        tails
            .into_iter()
            .try_for_each(|tail| builder.arc(signal.first_seen, tail, head).map(drop))?;
    }
    builder.note("as its flip-flop graph");
    if builder.graph.labels.is_empty() {
        builder.warn("the netlist has no flip-flop, so its graph is empty");
    }
    Ok(())
}

fn read_netlist(builder: &mut Builder) -> Parsed<(Labels, Vec<Signal>)> {
    let mut names = Labels::default();
    let mut signals = Vec::<Signal>::new();
    for (at, line) in lines(builder.text) {
        let line = line.split('#').next().unwrap_or_default().trim();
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
        let (output, call) = line
            .split_once('=')
            .map_or((None, line), |(output, call)| (Some(output.trim()), call));
        let (gate, arguments) = call
            .strip_suffix(')')
            .and_then(|call| call.split_once('('))
            .ok_or_else(malformed)?;
        let gate = gate.trim().to_uppercase();
        let mut inputs: Vec<u32> = arguments
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(|name| names.intern(name))
            .collect();
        let defined = match (output, gate.as_str(), inputs.len()) {
            (None, "OUTPUT", 1) => None,
            (None, "INPUT", 1) => inputs.pop(),
            (Some(_), gate, _) if !is_gate(gate) && !is_flip_flop(gate) => {
                let cause = format!(
                    "the gate {} is unknown; write a flip-flop as DFF, and any other as one of {}",
                    quoted(gate),
                    GATES.join(", ")
                );
                return Err(Complaint::at(at, cause));
            }
            (Some(name), _, _) if !name.is_empty() && (gate != "DFF" || inputs.len() == 1) => {
                Some(names.intern(name))
            }
            _ => return Err(malformed()),
        };
        signals.resize(
            names.len(),
            Signal {
                first_seen: at,
                ..Signal::default()
            },
        );
        if let Some(id) = defined {
            if signals[id as usize].defined {
                return Err(Complaint::at(
                    at,
                    format!("the signal {} is defined twice", quoted(names.get(id))),
                ));
            }
            let flip_flop = is_flip_flop(&gate).then(|| builder.vertex(names.get(id)));
            signals[id as usize] = Signal {
                defined: true,
                first_seen: at,
                inputs,
                flip_flop,
            };
        }
    }
    Ok((names, signals))
}
