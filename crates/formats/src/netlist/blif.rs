//! The Berkeley Logic Interchange Format. The first model is the circuit, and the models that it uses are put in their
//! places. A latch is a flip-flop, and its clock gives no arc.

use rustc_hash::FxHashMap;

use super::{Netlist, is_flip_flop, is_gate};
use crate::builder::{Builder, MAX_NESTING};
use crate::fit::{Fit, Input, Strength};
use crate::{Complaint, Parsed, lines, quoted};

/// Models within models may double the circuit with each line. Put in their places, they may have this many bytes of
/// names, or ten times as many as the file.
const ALWAYS_EXPANDED: usize = 16 << 20;
const MAX_EXPANSION: usize = 10;
/// The pins of library cells, in capitals.
const OUTPUT_PINS: [&str; 7] = ["Y", "O", "Z", "ZN", "OUT", "Q", "QN"];
const CLOCK_PINS: [&str; 5] = ["C", "CK", "CP", "CLK", "CLOCK"];
/// These would add logic or state that the graph would miss. Other commands, such as those on timing, are skipped.
const UNREAD: [&str; 4] = [".search", ".start_kiss", ".mlatch", ".table"];

struct Command<'a> {
    at: usize,
    name: &'a str,
    words: Vec<&'a str>,
}

struct Model<'a> {
    name: &'a str,
    commands: Vec<Command<'a>>,
}

/// A use of a model.
struct Instance<'a> {
    model: usize,
    /// What the names of its flip-flops start with.
    prefix: String,
    depth: usize,
    /// At first, the outer signals at its pins.
    signals: FxHashMap<&'a str, u32>,
}

pub fn fit(input: &Input) -> Option<Fit> {
    let mut commands = input
        .sample()
        .filter_map(|line| line.split_whitespace().next());
    let starts_so = [".model", ".inputs", ".outputs"].contains(&commands.next()?);
    let goes_on = commands.any(|word| {
        [
            ".inputs", ".outputs", ".names", ".latch", ".subckt", ".gate", ".end",
        ]
        .contains(&word)
    });
    Fit::when(
        starts_so && goes_on,
        Strength::Certain,
        "it starts with BLIF's commands",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let models = models(builder.text)?;
    let mut circuit = Circuit {
        by_name: models
            .iter()
            .enumerate()
            .map(|(index, model)| (model.name, index))
            .collect(),
        netlist: Netlist::default(),
        pending: vec![Instance {
            model: 0,
            prefix: String::new(),
            depth: 0,
            signals: FxHashMap::default(),
        }],
        instances: 0,
    };
    let limit = (MAX_EXPANSION * builder.text.len()).max(ALWAYS_EXPANDED);
    let mut expanded = 0;
    while let Some(mut instance) = circuit.pending.pop() {
        for command in &models[instance.model].commands {
            expanded += instance.prefix.len()
                + command.name.len()
                + command
                    .words
                    .iter()
                    .map(|word| word.len() + 1)
                    .sum::<usize>();
            if expanded > limit || instance.depth > MAX_NESTING {
                return Err(Complaint::at(
                    command.at,
                    format!(
                        "the models pass the limit of {MAX_NESTING} levels, or of {limit} bytes once they are put in their places"
                    ),
                ));
            }
            circuit.carry_out(command, &mut instance, builder)?;
        }
    }
    if let Some(undefined) = circuit.netlist.first_undefined() {
        builder.warn(format!(
            "{}, and is taken for a constant; is the file cut short?",
            undefined.cause
        ));
    }
    circuit.netlist.into_graph(builder)
}

/// There is at least one.
fn models(text: &str) -> Parsed<Vec<Model<'_>>> {
    let mut models: Vec<Model> = Vec::new();
    let mut words = Vec::new();
    // After `.exdc` comes a second network, of the inputs that do not matter.
    let mut is_skipped = false;
    for (at, line) in lines(text).chain([(text.len(), "")]) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        words.extend(line.trim_end_matches('\\').split_whitespace());
        if line.ends_with('\\') || words.is_empty() {
            continue;
        }
        let name = words.remove(0);
        let command = Command {
            at,
            name,
            words: std::mem::take(&mut words),
        };
        match name {
            ".model" => {
                is_skipped = false;
                models.push(Model {
                    name: command.words.first().copied().unwrap_or_default(),
                    commands: Vec::new(),
                });
            }
            ".exdc" | ".end" => is_skipped = true,
            _ if is_skipped => {}
            _ if UNREAD.contains(&name) => {
                return Err(Complaint::at(
                    at,
                    format!(
                        "{name} is not read; write the circuit with .names and .latch, in one file"
                    ),
                ));
            }
            _ if name.starts_with('.') => match models.last_mut() {
                Some(model) => model.commands.push(command),
                None => models.push(Model {
                    name: "",
                    commands: vec![command],
                }),
            },
            // A row of a truth table.
            _ if name.chars().all(|letter| "01-".contains(letter)) => {}
            _ => {
                return Err(Complaint::at(
                    at,
                    format!(
                        "expected a command such as .names or .latch, not {}",
                        quoted(line)
                    ),
                ));
            }
        }
    }
    if models.is_empty() {
        Err(Complaint::of_file("there is no .model"))
    } else {
        Ok(models)
    }
}

struct Circuit<'a> {
    by_name: FxHashMap<&'a str, usize>,
    netlist: Netlist<'a>,
    pending: Vec<Instance<'a>>,
    instances: usize,
}

impl<'a> Circuit<'a> {
    fn carry_out(
        &mut self,
        command: &Command<'a>,
        instance: &mut Instance<'a>,
        builder: &mut Builder,
    ) -> Parsed<()> {
        let at = command.at;
        match (command.name, &command.words[..]) {
            (".inputs" | ".clock", names) => {
                for name in names {
                    // An inner model's input is defined outside it, if it is connected.
                    if instance.depth == 0 || !instance.signals.contains_key(name) {
                        let id = self.signal(at, name, instance);
                        self.netlist.signals[id as usize].is_defined = true;
                    }
                }
                Ok(())
            }
            (".names" | ".conn" | ".barbuf", [inputs @ .., output]) => {
                self.element(at, inputs, output, None, instance)
            }
            (".latch", [input, output, ..]) => {
                let vertex = builder.vertex(&format!("{}{output}", instance.prefix));
                self.element(at, &[input], output, Some(vertex), instance)
            }
            (".subckt" | ".gate", [cell, pins @ ..]) => {
                let pins: Option<Vec<_>> = pins.iter().map(|pin| pin.split_once('=')).collect();
                let pins =
                    pins.ok_or_else(|| Complaint::at(at, "a pin is written as name=signal"))?;
                match self.by_name.get(cell) {
                    Some(&model) => {
                        let signals = pins
                            .iter()
                            .map(|&(pin, signal)| (pin, self.signal(at, signal, instance)))
                            .collect();
                        self.instances += 1;
                        let prefix = format!("{}{cell}#{}/", instance.prefix, self.instances);
                        self.pending.push(Instance {
                            model,
                            prefix,
                            depth: instance.depth + 1,
                            signals,
                        });
                        Ok(())
                    }
                    None => self.library_cell(command, &pins, instance, builder),
                }
            }
            (".blackbox", _) => Err(Complaint::at(
                at,
                "this model is a black box, which may hold logic or a state; write the circuit with .names and .latch",
            )),
            (".names" | ".latch" | ".subckt" | ".gate", _) => Err(Complaint::at(
                at,
                format!("{} lacks its signals", command.name),
            )),
            _ => Ok(()),
        }
    }

    /// A cell that the file does not define, such as Yosys's `$_DFF_P_`.
    fn library_cell(
        &mut self,
        command: &Command<'a>,
        pins: &[(&'a str, &'a str)],
        instance: &mut Instance<'a>,
        builder: &mut Builder,
    ) -> Parsed<()> {
        let cell = command.words[0];
        let kind = cell.trim_start_matches(['$', '_']).to_uppercase();
        let has_state = is_flip_flop(&kind);
        let is_among =
            |names: &[&str], pin: &str| names.iter().any(|name| name.eq_ignore_ascii_case(pin));
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for &(pin, signal) in pins {
            if is_among(&OUTPUT_PINS, pin) {
                outputs.push(signal);
            } else if !(has_state && is_among(&CLOCK_PINS, pin)) {
                inputs.push(signal);
            }
        }
        // By the format's definition, `.gate` has no memory, and its last pin is its output.
        let is_logic = command.name == ".gate" && !kind.contains("DFF") && !kind.contains("LATCH");
        if is_logic && outputs.is_empty() {
            outputs.extend(inputs.pop());
        }
        let Some((first, others)) = outputs
            .split_first()
            .filter(|_| has_state || is_logic || is_gate(&kind))
        else {
            return Err(Complaint::at(
                command.at,
                format!(
                    "the cell {} is neither a model of this file nor a known gate or flip-flop; write the circuit with .names and .latch",
                    quoted(cell)
                ),
            ));
        };
        let vertex = has_state.then(|| builder.vertex(&format!("{}{first}", instance.prefix)));
        self.element(command.at, &inputs, first, vertex, instance)?;
        for other in others {
            self.element(command.at, &[first], other, None, instance)?;
        }
        Ok(())
    }

    fn element(
        &mut self,
        at: usize,
        inputs: &[&'a str],
        output: &'a str,
        flip_flop: Option<u32>,
        instance: &mut Instance<'a>,
    ) -> Parsed<()> {
        let inputs = inputs
            .iter()
            .map(|name| self.signal(at, name, instance))
            .collect();
        let output = self.signal(at, output, instance);
        self.netlist.define(at, output, inputs, flip_flop)
    }

    fn signal(&mut self, at: usize, name: &'a str, instance: &mut Instance<'a>) -> u32 {
        *instance
            .signals
            .entry(name)
            .or_insert_with(|| self.netlist.add(at, name))
    }
}
