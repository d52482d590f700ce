//! Vertices in an order, kept in an array with holes so that an insertion shifts only a few.

/// The place of a vertex that is not in the order. It comes before every other.
pub const NOWHERE: u32 = 0;
const HOLE: u32 = u32::MAX;

pub struct Slots {
    places: Vec<u32>,
    /// Its first entry is never used.
    slots: Vec<u32>,
    moved: Vec<u32>,
}

impl Slots {
    /// Room for all the vertices, with these in this order.
    pub fn new(vertices: usize, order: &[u32]) -> Self {
        let mut slots = Self {
            places: vec![NOWHERE; vertices],
            slots: vec![HOLE; vertices + vertices / 8 + 2],
            moved: Vec::new(),
        };
        slots.spread(order);
        slots
    }

    /// One past the last place.
    #[inline]
    pub fn end(&self) -> u32 {
        self.slots.len() as u32
    }

    #[inline]
    pub fn place(&self, vertex: u32) -> u32 {
        self.places[vertex as usize]
    }

    #[inline]
    pub fn vertex_at(&self, place: u32) -> u32 {
        self.slots[place as usize]
    }

    pub fn remove(&mut self, vertex: u32) {
        self.slots[std::mem::replace(&mut self.places[vertex as usize], NOWHERE) as usize] = HOLE;
    }

    /// Reverses the order, and spreads the holes evenly again.
    pub fn turn_around(&mut self) {
        let order: Vec<u32> = self
            .slots
            .iter()
            .rev()
            .copied()
            .filter(|&vertex| vertex != HOLE)
            .collect();
        self.slots.fill(HOLE);
        self.spread(&order);
    }

    /// Puts a vertex between this place and the next, shifting others towards the nearest hole.
    pub fn insert_after(&mut self, place: u32, vertex: u32) {
        let place = place as usize;
        for distance in 0..self.slots.len() {
            if distance < place && self.slots[place - distance] == HOLE {
                for to in place - distance..place {
                    self.put(to, self.slots[to + 1]);
                }
                return self.put(place, vertex);
            }
            if self.slots.get(place + 1 + distance) == Some(&HOLE) {
                for from in (place + 1..place + 1 + distance).rev() {
                    self.put(from + 1, self.slots[from]);
                }
                return self.put(place + 1, vertex);
            }
        }
    }

    /// Moves the vertices at these rising places, in order, to just after all others up to the
    /// place `last`, and puts `vertex` before them.
    pub fn insert_before_moved(&mut self, vertex: u32, places: &[u32], last: u32) {
        let mut moved = std::mem::take(&mut self.moved);
        moved.extend(places.iter().map(|&place| self.slots[place as usize]));
        let ends = places.iter().skip(1).copied().chain([last + 1]);
        for (shift, (&after, end)) in places.iter().zip(ends).enumerate() {
            for from in after as usize + 1..end as usize {
                self.put(from - shift - 1, self.slots[from]);
            }
        }
        let before = last - places.len() as u32;
        for (vertex, place) in moved.drain(..).zip(before as usize + 1..) {
            self.put(place, vertex);
        }
        self.moved = moved;
        self.insert_after(before, vertex);
    }

    fn spread(&mut self, order: &[u32]) {
        let room = self.slots.len() - 1;
        for (rank, &vertex) in order.iter().enumerate() {
            self.put(1 + rank * room / order.len(), vertex);
        }
    }

    #[inline]
    fn put(&mut self, place: usize, vertex: u32) {
        self.slots[place] = vertex;
        if let Some(own) = self.places.get_mut(vertex as usize) {
            *own = place as u32;
        }
    }
}
