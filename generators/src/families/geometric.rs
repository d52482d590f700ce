//! `geometric`: near points of the unit square are joined.

use super::{BuiltIn, Plan};
use crate::Graph;
use crate::random::Random;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "geometric",
    summary: "random points, with an arc between near ones; a share mutual of them runs both ways",
    parameters: &["n", "degree", "mutual"],
    plan: |given| {
        let n = given.vertices(2)?;
        let most = f64::from(n - 1);
        let degree = given.number("degree", 0.0..=most, Some(most.min(4.0)))?;
        let mutual = given.number("mutual", 0.0..=1.0, Some(0.0))?;
        let radius = (2.0 * degree / (1.0 + mutual) / std::f64::consts::PI / most).sqrt();
        Plan::random(n, degree * f64::from(n), move |random| {
            geometric(n, radius, mutual, random)
        })
    },
};

fn geometric(n: u32, radius: f64, mutual: f64, random: &mut Random) -> Graph {
    let cells = ((1.0 / radius) as u32).clamp(1, n.isqrt());
    let cell = |point: &[f64; 2]| point.map(|coordinate| (coordinate * f64::from(cells)) as u32);
    let mut points: Vec<[f64; 2]> = (0..n).map(|_| [random.unit(), random.unit()]).collect();
    points.sort_by_key(cell);
    let first_from = |place: [u32; 2]| points.partition_point(|point| cell(point) < place);
    let mut arcs = Vec::new();
    for (u, point) in points.iter().enumerate() {
        let [row, column] = cell(point);
        let nearby = [row, row + 1].into_iter().flat_map(|row| {
            first_from([row, column.saturating_sub(1)]).max(u + 1)..first_from([row, column + 2])
        });
        for v in nearby {
            let [dx, dy] = [point[0] - points[v][0], point[1] - points[v][1]];
            if dx * dx + dy * dy < radius * radius {
                let (tail, head) = random.orient(u as u32, v as u32);
                arcs.push((tail, head));
                if random.unit() < mutual {
                    arcs.push((head, tail));
                }
            }
        }
    }
    Graph::new(n, arcs)
}
