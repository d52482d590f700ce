//! The readers, and what a file's name says for each.

use crate::builder::Builder;
use crate::fit::{Fit, Input};
use crate::netlist::{bench, blif};
use crate::{
    Format, Parsed, adjacency_list, bnet, digraph6, dimacs, dot, edge_list, gexf, gml, graphml,
    json, lgl, lolib, matrix, matrix_market, pace, pajek, preflib, sif, tgf,
};

#[derive(Clone, Copy)]
pub struct Reader {
    pub fit: fn(&Input) -> Option<Fit>,
    pub read: fn(&mut Builder) -> Parsed<()>,
}

pub fn reader(format: Format) -> Reader {
    let reader = |fit, read| Reader { fit, read };
    match format {
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Parquet | Format::Xlsx => {
            reader(edge_list::fit, edge_list::read)
        }
        Format::AdjacencyList => reader(adjacency_list::fit, adjacency_list::read),
        Format::AdjacencyMatrix => reader(matrix::fit, matrix::read),
        Format::Pace => reader(pace::fit, pace::read),
        Format::NpBenchmark => reader(pace::fit_from_zero, pace::read),
        Format::Dimacs => reader(dimacs::fit, dimacs::read),
        Format::Dot => reader(dot::fit, dot::read),
        Format::GraphMl => reader(graphml::fit, graphml::read),
        Format::Gml => reader(gml::fit, gml::read),
        Format::Pajek => reader(pajek::fit, pajek::read),
        Format::MatrixMarket => reader(matrix_market::fit, matrix_market::read),
        Format::Json => reader(json::fit, json::read),
        Format::Bench => reader(bench::fit, bench::read),
        Format::Blif => reader(blif::fit, blif::read),
        Format::Gexf => reader(gexf::fit, gexf::read),
        Format::Lolib => reader(lolib::fit, lolib::read),
        Format::PrefLib => reader(preflib::fit, preflib::read),
        Format::Sif => reader(sif::fit, sif::read),
        Format::BooleanNetwork => reader(bnet::fit, bnet::read),
        Format::Lgl => reader(lgl::fit, lgl::read),
        Format::Tgf => reader(tgf::fit, tgf::read),
        Format::Digraph6 => reader(digraph6::fit, digraph6::read),
    }
}

/// The formats that have no signature, and so are told by the shape of many rows. That takes longer, and is needless
/// where another format has found its signature.
pub const TOLD_BY_SHAPE: [Format; 9] = [
    Format::AdjacencyMatrix,
    Format::AdjacencyList,
    Format::Pace,
    Format::NpBenchmark,
    Format::Lolib,
    Format::BooleanNetwork,
    Format::Lgl,
    Format::Tgf,
    Format::Sif,
];

pub fn is_table(format: Format) -> bool {
    matches!(
        format,
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Parquet | Format::Xlsx
    )
}

/// What a file's extension says for a format.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    Nothing,
    /// Other formats, or other programs' files, have it too.
    Shared,
    Own,
}

pub fn naming(format: Format, extension: &str) -> Naming {
    let shared_by: &[Format] = match extension {
        "csv" | "tsv" | "tab" => &[
            Format::Csv,
            Format::Tsv,
            Format::AdjacencyMatrix,
            Format::BooleanNetwork,
        ],
        "graph" => &[Format::Pace],
        "d" | "gr" | "max" | "col" => &[Format::Dimacs],
        "net" => &[Format::Pajek],
        // Anything is saved as `.txt` or `.edges`.
        _ if !is_table(format) && extension.parse().is_ok_and(|named: Format| named == format) => {
            return Naming::Own;
        }
        _ => &[],
    };
    if shared_by.contains(&format) {
        Naming::Shared
    } else {
        Naming::Nothing
    }
}
