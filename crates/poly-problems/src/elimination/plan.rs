//! The order of the pivots, and the fronts: dense matrices that each eliminate some consecutive pivots.

use poly_graph::adjacency::Adjacency;

pub(crate) struct Plan {
    /// Of each vertex in the order of elimination. The last vertex stays.
    pub(super) positions: Vec<u32>,
    /// Children come before their parents.
    pub(super) fronts: Vec<Front>,
    /// The front that eliminates each position but the last.
    pub(super) front_of: Vec<u32>,
    last: u32,
}

/// Its rows and columns are its pivots and then its boundary.
pub(super) struct Front {
    pub(super) first: usize,
    pub(super) pivots: usize,
    /// The later positions that the pivots are linked to, ascending. The last of all is always among them.
    pub(super) boundary: Vec<u32>,
}

impl Front {
    #[inline]
    pub(super) fn order(&self) -> usize {
        self.pivots + self.boundary.len()
    }

    /// The entries in the rows and columns of the pivots. The rows are stored whole, and then what the others have of the columns.
    pub(super) fn stored(&self) -> usize {
        self.pivots * (self.order() + self.boundary.len())
    }

    /// The row or column of one of its positions.
    #[inline]
    pub(super) fn index(&self, position: u32) -> usize {
        match position as usize - self.first {
            pivot if pivot < self.pivots => pivot,
            _ => self.pivots + self.boundary.partition_point(|&other| other < position),
        }
    }

    pub(super) fn position(&self, index: usize) -> u32 {
        index.checked_sub(self.pivots).map_or((self.first + index) as u32, |index| self.boundary[index])
    }

    /// Where an entry is among the stored ones.
    #[inline]
    pub(super) fn offset(&self, row: usize, column: usize) -> usize {
        row * self.pivots + row.min(self.pivots) * self.boundary.len() + column
    }
}

impl Plan {
    /// For a matrix with entries at these `places`, of which there are about so many. The vertex `last` is not eliminated.
    ///
    /// Each `group` of consecutive vertices stays together, and `last` must be alone in its own.
    pub(crate) fn new(
        vertices: usize,
        last: u32,
        group: u32,
        places: impl Iterator<Item = [u32; 2]> + Clone,
        entries: usize,
    ) -> Self {
        let is_dense = vertices * vertices < 16 * entries + 1024;
        let places = places.filter(|place| !place.contains(&last));
        let groups = vertices.div_ceil(group as usize);
        let order = if is_dense {
            None
        } else {
            by_least_degree(groups, places.clone().map(|place| place.map(|end| end / group)))
        };
        let order = order.unwrap_or_else(|| (0..groups as u32).collect());
        let members = order.iter().flat_map(|&index| index * group..(index + 1) * group);
        let eliminated = members.filter(|&vertex| vertex != last && (vertex as usize) < vertices);
        let mut positions = vec![vertices as u32 - 1; vertices];
        eliminated.zip(0..).for_each(|(vertex, position)| positions[vertex as usize] = position);

        let fronts = if is_dense {
            vec![Front { first: 0, pivots: vertices - 1, boundary: vec![vertices as u32 - 1] }]
        } else {
            let ascending = places
                .map(|place| place.map(|end| positions[end as usize]))
                .map(|[a, b]| (a.min(b), a.max(b), 0));
            fronts(&Adjacency::of_arcs(vertices, ascending))
        };
        let front_of = fronts
            .iter()
            .zip(0..)
            .flat_map(|(front, index)| std::iter::repeat_n(index, front.pivots))
            .collect();
        Self { positions, fronts, front_of, last }
    }

    pub(super) fn vertices(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn last(&self) -> u32 {
        self.last
    }

    /// The front that takes over its boundary, unless that is only the last position.
    pub(super) fn parent(&self, front: &Front) -> Option<usize> {
        self.front_of.get(front.boundary[0] as usize).map(|&parent| parent as usize)
    }

    /// The front that stores an entry, and its offset there. The last position has no row, and nothing is stored for it alone.
    #[inline(always)]
    pub(super) fn place(&self, row: u32, column: u32) -> (usize, usize) {
        let (row, column) = (self.positions[row as usize], self.positions[column as usize]);
        if self.fronts.len() == 1 {
            return (0, row as usize * self.positions.len() + column as usize);
        }
        let index = self.front_of[row.min(column) as usize] as usize;
        let front = &self.fronts[index];
        (index, front.offset(front.index(row), front.index(column)))
    }

    /// The number of entries of the factors.
    pub(crate) fn stored(&self) -> usize {
        self.fronts.iter().map(Front::stored).sum()
    }

    /// About the number of products in an elimination.
    pub(crate) fn products(&self) -> f64 {
        self.fronts
            .iter()
            .map(|front| ((front.order() as f64).powi(3) - (front.boundary.len() as f64).powi(3)) / 3.0)
            .sum()
    }

    /// A bound on what the factors and a few whole fronts take, in floats.
    pub(crate) fn bytes(&self) -> u64 {
        let largest = self.fronts.iter().map(Front::order).max().unwrap_or(0);
        16 * (self.stored() + 2 * largest * largest) as u64
    }
}

/// The approximate minimum-degree order, which has each subtree of the elimination together.
fn by_least_degree(order: usize, places: impl Iterator<Item = [u32; 2]> + Clone) -> Option<Vec<u32>> {
    // The crate needs at least as many entries as rows, so the diagonal is included.
    let neighbours = Adjacency::of_arcs(order, places.map(|[row, column]| (column, row, 0)));
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for column in 0..order as u32 {
        rows.extend(neighbours.of(column).iter().map(|link| link.to as usize).chain([column as usize]));
        starts.push(rows.len());
    }
    let (vertices, ..) = amd::order(order, &starts, &rows, &amd::Control::default()).ok()?;
    Some(vertices.into_iter().map(|vertex| vertex as u32).collect())
}

/// `later` links each position to the later ones that it has an entry with.
fn fronts(later: &Adjacency) -> Vec<Front> {
    let last = later.vertices() as u32 - 1;
    let mut fronts: Vec<Front> = Vec::new();
    // For each position, the fronts whose boundary begins there.
    let mut children = vec![Vec::<u32>::new(); later.vertices()];
    let mut seen_from = vec![last; later.vertices()];
    for position in 0..last {
        let own_children = std::mem::take(&mut children[position as usize]);
        let inherited = own_children.iter().flat_map(|&child| &fronts[child as usize].boundary[1..]).copied();
        let linked = later.of(position).iter().map(|link| link.to).chain([last]);
        let mut boundary: Vec<u32> = inherited
            .chain(linked)
            .filter(|&other| std::mem::replace(&mut seen_from[other as usize], position) != position)
            .collect();
        boundary.sort();
        let parent = boundary[0];
        // A front takes the next pivot too if that adds few zeros to it.
        let adds_few_zeros =
            |front: &Front| (boundary.len() + 1 - front.boundary.len()) * front.pivots <= boundary.len();
        let is_child = |front: &Front| front.boundary[0] == position;
        match fronts.last_mut().filter(|front| is_child(front) && adds_few_zeros(front)) {
            Some(front) => (front.pivots, front.boundary) = (front.pivots + 1, boundary),
            None => fronts.push(Front { first: position as usize, pivots: 1, boundary }),
        }
        children[parent as usize].push(fronts.len() as u32 - 1);
    }
    fronts
}
