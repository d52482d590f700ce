//! Circuits, read as their flip-flop graph: an arc where one flip-flop's output reaches another's input through gates
//! alone.

pub mod bench;
pub mod blif;

use crate::builder::Builder;
use crate::{Complaint, Parsed, quoted};

/// The gates without memory. Any other that is no flip-flop might hold a state, so it is refused.
const GATES: [&str; 16] = [
    "AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NXOR", "NOT", "INV", "BUF", "BUFF", "BUFFER",
    "MUX", "LUT", "VDD", "GND",
];
/// A gate that depends on at most this many others is replaced by them, so that logic which many flip-flops share is
/// not searched again for each.
const MOST_INLINED: usize = 32;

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
struct Signal<'a> {
    name: &'a str,
    /// The offset of its definition, or until then of its first use.
    at: usize,
    is_defined: bool,
    inputs: Vec<u32>,
    /// Its vertex, if it is a flip-flop's output.
    flip_flop: Option<u32>,
}

#[derive(Default)]
struct Netlist<'a> {
    signals: Vec<Signal<'a>>,
}

impl<'a> Netlist<'a> {
    fn add(&mut self, at: usize, name: &'a str) -> u32 {
        self.signals.push(Signal {
            name,
            at,
            ..Signal::default()
        });
        self.signals.len() as u32 - 1
    }

    fn define(
        &mut self,
        at: usize,
        id: u32,
        inputs: Vec<u32>,
        flip_flop: Option<u32>,
    ) -> Parsed<()> {
        let signal = &mut self.signals[id as usize];
        if signal.is_defined {
            return Err(Complaint::at(
                at,
                format!("the signal {} is defined twice", quoted(signal.name)),
            ));
        }
        *signal = Signal {
            name: signal.name,
            at,
            is_defined: true,
            inputs,
            flip_flop,
        };
        Ok(())
    }

    fn first_undefined(&self) -> Option<Complaint> {
        let signal = self.signals.iter().find(|signal| !signal.is_defined)?;
        Some(Complaint::at(
            signal.at,
            format!(
                "the signal {} is used but never defined",
                quoted(signal.name)
            ),
        ))
    }

    fn into_graph(mut self, builder: &mut Builder) -> Parsed<()> {
        if let Some(signal) = self.inline_small_gates() {
            builder.warn(format!(
                "the signal {} is on a loop of gates without a flip-flop, which the flip-flop graph does not show",
                quoted(self.signals[signal as usize].name)
            ));
        }
        let mut flip_flops: Vec<_> = self
            .signals
            .iter()
            .filter_map(|signal| Some((signal.flip_flop?, signal)))
            .collect();
        flip_flops.sort_by_key(|&(vertex, _)| vertex);
        let mut reached_from = vec![None; self.signals.len()];
        for (head, signal) in flip_flops {
            let mut stack = signal.inputs.clone();
            let mut tails = Vec::new();
            while let Some(id) = stack.pop() {
                if reached_from[id as usize].replace(head) != Some(head) {
                    let reached = &self.signals[id as usize];
                    match reached.flip_flop {
                        Some(tail) => tails.push(tail),
                        None => stack.extend(&reached.inputs),
                    }
                }
            }
            tails.sort_unstable();
            for tail in tails {
                builder.arc(signal.at, tail, head)?;
            }
        }
        builder.note("as its flip-flop graph");
        if builder.graph.labels.is_empty() {
            builder.warn("the netlist has no flip-flop, so its graph is empty");
        }
        Ok(())
    }

    /// Goes through the gates depth first, each after its inputs. Returns a gate on a loop of gates, if there is one.
    fn inline_small_gates(&mut self) -> Option<u32> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = vec![State::New; self.signals.len()];
        let mut on_a_loop = None;
        // Each entry is a signal, and whether its inputs are done.
        let mut stack: Vec<_> = (0..self.signals.len() as u32)
            .map(|id| (id, false))
            .collect();
        while let Some((id, has_returned)) = stack.pop() {
            let signal = &self.signals[id as usize];
            if has_returned {
                let mut inputs = Vec::new();
                for &input in &signal.inputs {
                    let gate = &self.signals[input as usize];
                    if states[input as usize] == State::Done && gate.inputs.len() <= MOST_INLINED {
                        inputs.extend(&gate.inputs);
                    } else {
                        inputs.push(input);
                    }
                }
                inputs.sort_unstable();
                inputs.dedup();
                self.signals[id as usize].inputs = inputs;
                states[id as usize] = State::Done;
            } else if states[id as usize] == State::Open {
                on_a_loop.get_or_insert(id);
            } else if states[id as usize] == State::New && signal.flip_flop.is_none() {
                states[id as usize] = State::Open;
                stack.push((id, true));
                stack.extend(signal.inputs.iter().map(|&input| (input, false)));
            }
        }
        on_a_loop
    }
}
