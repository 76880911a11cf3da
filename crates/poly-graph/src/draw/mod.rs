//! Pictures of solutions.

mod geometry;
mod layout;
mod straight_line;

use std::collections::HashMap;
use std::fmt::Write;

use geometry::Point;

use poly_arith::LeanSort;

use crate::{Error, Graph, Purpose};

const MAX_VERTICES: usize = 3000;
const MAX_EDGES: usize = 30_000;
const COLOURS: [&str; 6] = ["#d1342b", "#1f6fc4", "#2a9150", "#e08a00", "#8448b5", "#0f9aa8"];

/// An SVG sheet with one panel for each solution, highlighted on the graph; without any, the graph alone.
/// An edge of three or more vertices is a shaded polygon, and a planar graph is drawn without crossings.
///
/// # Errors
/// If the graph has more than 3,000 vertices or 30,000 edges, or a solution names an edge that it lacks.
pub fn sheet(purpose: Purpose, graph: &Graph, solutions: &[Vec<u32>]) -> Result<String, Error> {
    check_size(graph)?;
    if solutions.iter().flatten().any(|&edge| edge as usize >= graph.edges()) {
        return Err(Error::Invalid("a solution names an edge that the graph lacks".into()));
    }
    let mut svg = String::new();
    Picture::new(purpose, graph).write(&mut svg, solutions).expect("writing to a string cannot fail");
    Ok(svg)
}

/// Refuses a graph that [`sheet`] would refuse, before any solution is looked for.
///
/// # Errors
/// If it has more than 3,000 vertices or 30,000 edges.
pub fn check_size(graph: &Graph) -> Result<(), Error> {
    let fits = graph.vertices() <= MAX_VERTICES && graph.edges() <= MAX_EDGES;
    if fits {
        Ok(())
    } else {
        Err(Error::Invalid(format!("a drawing takes at most {MAX_VERTICES} vertices and {MAX_EDGES} edges")))
    }
}

fn escaped(label: &str) -> String {
    let escape = |character: char| match character {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(character)),
        _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
            character.escape_unicode().to_string()
        }
        _ => character.into(),
    };
    label.chars().map(escape).collect()
}

struct Picture<'a> {
    purpose: Purpose,
    graph: &'a Graph,
    points: Vec<Point>,
    /// The side of a panel, and the radius of a vertex.
    side: f64,
    radius: f64,
}

impl<'a> Picture<'a> {
    fn new(purpose: Purpose, graph: &'a Graph) -> Self {
        let (side, margin) = ((62.0 * (graph.vertices() as f64).sqrt()).clamp(240.0, 900.0), 36.0);
        let points: Vec<Point> = layout::layout(graph)
            .into_iter()
            .map(|point| point * (side - 2.0 * margin) + Point(margin, margin))
            .collect();
        let closest = (0..points.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .map(|(a, b)| (points[a] - points[b]).length())
            .fold(side, f64::min);
        Self { purpose, graph, points, side, radius: (closest / 2.6).clamp(1.5, 12.0) }
    }

    /// The element for each edge, without its style. Parallel edges bend apart.
    fn shapes(&self) -> Vec<String> {
        let mut seen = HashMap::new();
        let shape = |ends: &[u32]| {
            if ends.len() != 2 {
                return self.shape_of_hyperedge(ends);
            }
            let copies = seen.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_insert(0u32);
            let (copy, radius) = (std::mem::replace(copies, *copies + 1), self.radius);
            let (from, to) = (self.points[ends[0] as usize], self.points[ends[1] as usize]);
            if ends[0] == ends[1] {
                let reach = radius * (3.0 + f64::from(copy));
                return format!(
                    "<path d=\"M{from} C{} {} {from}\"",
                    from + Point(-reach, -reach),
                    from + Point(reach, -reach)
                );
            }
            let side = if (copy % 2 == 0) == (ends[0] < ends[1]) { 1.0 } else { -1.0 };
            let control = (from + to) * 0.5
                + (to - from).unit().turned() * (side * radius * 1.5 * f64::from(copy.div_ceil(2)));
            let tip = if self.purpose.is_directed { to + (control - to).unit() * (radius * 1.6) } else { to };
            if copy > 0 {
                format!("<path d=\"M{from} Q{control} {tip}\"")
            } else {
                format!(
                    "<line x1=\"{:.3}\" y1=\"{:.3}\" x2=\"{:.3}\" y2=\"{:.3}\"",
                    from.0, from.1, tip.0, tip.1
                )
            }
        };
        self.graph.all_ends().map(shape).collect()
    }

    /// A polygon may cover other vertices, so beyond a triangle its own also get spokes. One vertex gets a ring.
    fn shape_of_hyperedge(&self, ends: &[u32]) -> String {
        let mut corners: Vec<Point> = ends.iter().map(|&end| self.points[end as usize]).collect();
        match corners[..] {
            [] => "<g".into(),
            [Point(x, y)] => format!("<circle cx=\"{x:.3}\" cy=\"{y:.3}\" r=\"{:.1}\"", 1.4 * self.radius),
            [first, second, third] => format!("<polygon points=\"{first} {second} {third}\""),
            _ => {
                let centre = corners.iter().fold(Point::default(), |sum, &corner| sum + corner)
                    * (1.0 / corners.len() as f64);
                let angle = |corner: &Point| (corner.1 - centre.1).atan2(corner.0 - centre.0);
                corners.lean_sort_by(|a, b| angle(a).total_cmp(&angle(b)));
                let outline: Vec<String> = corners.iter().map(Point::to_string).collect();
                let spokes: String = corners.iter().map(|corner| format!(" M{centre} L{corner}")).collect();
                format!("<path d=\"M{}Z{spokes}\"", outline.join(" L"))
            }
        }
    }

    fn write(&self, svg: &mut String, solutions: &[Vec<u32>]) -> std::fmt::Result {
        let (&Self { side, radius, .. }, shapes, panels) = (self, self.shapes(), solutions.len().max(1));
        let columns = ((panels as f64 * 1.3).sqrt().ceil() as usize).min(panels);
        let (width, height) = (side * columns as f64, side * panels.div_ceil(columns) as f64);
        writeln!(
            svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" text-anchor=\"middle\">"
        )?;
        writeln!(svg, "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>")?;
        let (faint, stroke) = ("#c4c4c4", (radius / 3.5).max(1.2));
        for (name, colour) in
            [("faint", faint), ("strong", COLOURS[0])].into_iter().filter(|_| self.purpose.is_directed)
        {
            writeln!(
                svg,
                "<marker id=\"{name}\" viewBox=\"0 0 4 4\" refX=\"2\" refY=\"2\" markerUnits=\"userSpaceOnUse\" markerWidth=\"{radius:.1}\" markerHeight=\"{radius:.1}\" orient=\"auto\"><path d=\"M0 0L4 2L0 4z\" fill=\"{colour}\"/></marker>"
            )?;
        }
        let arrow = |name: &str| {
            if self.purpose.is_directed { format!(" marker-end=\"url(#{name})\"") } else { String::new() }
        };
        for panel in 0..panels {
            writeln!(
                svg,
                "<g transform=\"translate({:.0} {:.0})\" fill=\"none\" stroke-linejoin=\"round\">",
                side * (panel % columns) as f64,
                side * (panel / columns) as f64
            )?;
            writeln!(svg, "<g stroke=\"{faint}\" stroke-width=\"{:.2}\"{}>", stroke / 3.0, arrow("faint"))?;
            shapes.iter().try_for_each(|shape| writeln!(svg, "{shape}/>"))?;
            writeln!(
                svg,
                "</g><g stroke=\"{}\" stroke-width=\"{stroke:.2}\" fill-opacity=\"0.35\"{}>",
                COLOURS[0],
                arrow("strong")
            )?;
            for &edge in solutions.get(panel).into_iter().flatten() {
                let colour = COLOURS[edge as usize % COLOURS.len()];
                let shading = if self.graph.ends(edge).len() > 2 {
                    format!(" fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"{:.2}\"", stroke / 2.0)
                } else {
                    String::new()
                };
                writeln!(svg, "{}{shading}/>", shapes[edge as usize])?;
            }
            writeln!(svg, "</g>")?;
            self.write_vertices(svg)?;
            let caption = if solutions.is_empty() { "no solution".into() } else { (panel + 1).to_string() };
            writeln!(
                svg,
                "<text x=\"8\" y=\"16\" text-anchor=\"start\" font-size=\"12\" fill=\"#777\">{caption}</text></g>"
            )?;
        }
        writeln!(svg, "</svg>")
    }

    /// Labels stand in their vertices where there is room, and are always there as tooltips.
    fn write_vertices(&self, svg: &mut String) -> std::fmt::Result {
        for (&Point(x, y), vertex) in self.points.iter().zip(0..) {
            let (label, radius) = (escaped(&self.graph.label(vertex)), self.radius);
            let fill = if self.purpose.root == Some(vertex) { "#ffd966" } else { "white" };
            write!(
                svg,
                "<circle cx=\"{x:.3}\" cy=\"{y:.3}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"#333\" stroke-width=\"0.8\"><title>{label}</title></circle>"
            )?;
            if radius >= 5.0 {
                let (size, below) =
                    (radius * 0.9, if self.graph.label(vertex).chars().count() > 3 { 2.0 } else { 0.3 });
                write!(
                    svg,
                    "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size:.1}\" fill=\"#111\">{label}</text>",
                    y + below * radius
                )?;
            }
            writeln!(svg)?;
        }
        Ok(())
    }
}
