//! The child function of the colourful search.

use smallvec::SmallVec;

use super::Colourful;
use super::needs::{CLOSED, IMPOSSIBLE, Need, UNTOUCHED};
use super::profile::Shape;
use super::state::Cell;
use crate::family::diagram::Children;
use crate::family::host::frontier::Step;
use crate::support::bits;

/// A way for a vertex to take an edge: the role that it gets now, if any, and what it needs afterwards.
type Choice = (Option<usize>, Need);

/// Working space for expanding states at one step.
pub(super) struct Expansion<'a> {
    rule: &'a Colourful<'a>,
    step: &'a Step,
    children: &'a mut Children,
    /// The places that stay on the frontier.
    staying: Vec<usize>,
    /// For each role, the vertices still to be given it.
    left: Vec<u32>,
    parent: Vec<Cell>,
    cells: Vec<Cell>,
    renamed: Vec<u16>,
    tied: Vec<usize>,
    words: Vec<u64>,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(rule: &'a Colourful<'a>, step: &'a Step, children: &'a mut Children) -> Self {
        let size = step.prospects.len();
        Self {
            rule,
            step,
            children,
            staying: (0..size).filter(|&place| step.prospects[place].open > 0).collect(),
            left: vec![0; rule.profile.roles.len()],
            parent: vec![Cell::FRESH; size],
            cells: vec![Cell::FRESH; size],
            renamed: vec![0; size + 2],
            tied: Vec::new(),
            words: vec![0; rule.packing.words],
        }
    }

    pub(super) fn expand(&mut self, state: &[u64]) {
        self.rule.packing.unpack(state, &mut self.left, &mut self.parent[..self.step.known]);
        let [u, v] = self.step.ends;
        if [u, v].iter().all(|&end| self.fits(end, self.parent[end].need)) {
            self.cells.copy_from_slice(&self.parent);
            self.emit(false);
        }
        let wanted = self.wanted_colours(&self.parent);
        let usable = |need: Need| if need == UNTOUCHED { wanted } else { self.rule.needs.colours[need as usize] };
        let colours = usable(self.parent[u].need) & usable(self.parent[v].need);
        for colour in bits::members(colours) {
            for (first_role, first_need) in self.choices(u, colour) {
                first_role.inspect(|&role| self.left[role] -= 1);
                for (second_role, second_need) in self.choices(v, colour) {
                    second_role.inspect(|&role| self.left[role] -= 1);
                    if self.join(colour, [first_need, second_need]) {
                        self.emit(true);
                    }
                    second_role.inspect(|&role| self.left[role] += 1);
                }
                first_role.inspect(|&role| self.left[role] += 1);
            }
        }
        self.children.close();
    }

    #[inline]
    fn fits(&self, place: usize, need: Need) -> bool {
        need != IMPOSSIBLE && self.rule.needs.sizes[need as usize] <= self.step.prospects[place].open
    }

    /// The colours that are not finished.
    #[inline]
    fn wanted_colours(&self, cells: &[Cell]) -> u64 {
        let roles = self.left.iter().zip(&self.rule.role_colours).filter(|&(&left, _)| left > 0);
        let of_roles = roles.fold(0, |set, (_, colours)| set | colours);
        cells.iter().fold(of_roles, |set, cell| set | self.rule.needs.colours[cell.need as usize])
    }

    #[inline]
    fn choices(&self, place: usize, colour: usize) -> SmallVec<[Choice; 4]> {
        let needs = &self.rule.needs;
        let roles = &self.rule.profile.roles;
        let mut choices = SmallVec::new();
        let mut offer = |role, need| {
            if self.fits(place, need) {
                choices.push((role, need));
            }
        };
        if self.parent[place].need != UNTOUCHED {
            offer(None, needs.after(self.parent[place].need, colour));
            return choices;
        }
        let mut may_subdivide = self.rule.subdivide;
        for &(role, need) in needs.openings[colour].iter().filter(|&&(role, _)| self.left[role] > 0) {
            let after = &roles[role].after;
            if after.is_empty() || after.iter().any(|&earlier| self.left[earlier] < roles[earlier].count) {
                offer(Some(role), need);
                // A role that looks like a subdividing vertex goes to the first such vertex.
                may_subdivide &= need != needs.singles[colour];
            }
        }
        if may_subdivide {
            offer(None, needs.singles[colour]);
        }
        choices
    }

    /// Makes `cells` the parent with the edge in `colour`. Fails if that colour can no longer get its shape.
    #[inline]
    fn join(&mut self, colour: usize, needs: [Need; 2]) -> bool {
        let shape = self.rule.profile.shapes[colour];
        let groups = self.step.ends.map(|end| self.parent[end].group_in(colour));
        if groups[0] != 0 && groups[0] == groups[1] && shape != Shape::Cycle {
            return false;
        }
        let joined = self.cells.len() as u16 + 1;
        let mut members = 0;
        for (cell, parent) in self.cells.iter_mut().zip(&self.parent) {
            let is_member = parent.group != 0 && (parent.group == groups[0] || parent.group == groups[1]);
            *cell = Cell { group: if is_member { joined } else { parent.group }, ..*parent };
            members += usize::from(is_member);
        }
        for (end, need) in self.step.ends.into_iter().zip(needs) {
            let cell = &mut self.cells[end];
            members -= usize::from(cell.group == joined);
            if self.rule.needs.colours[need as usize] >> colour & 1 == 1 {
                *cell = Cell { need, group: joined, colour: colour as u16 };
                members += 1;
            } else if cell.group == joined {
                *cell = Cell { need, ..Cell::FRESH };
            } else {
                cell.need = need;
            }
        }
        if members == 1 {
            for cell in self.cells.iter_mut().filter(|cell| cell.group == joined) {
                *cell = Cell { need: cell.need, ..Cell::FRESH };
            }
        }
        // A piece that cannot grow must be the whole of its colour.
        members > 0 || shape == Shape::Paths || self.wanted_colours(&self.cells) >> colour & 1 == 0
    }

    /// Whether the edges ahead might meet every need, and the unused vertices might fill every role.
    #[inline]
    fn is_viable(&self) -> bool {
        let rule = self.rule;
        let prospects = &self.step.prospects;
        for (&[degree, cap], &unmet) in rule.thresholds.iter().zip(&self.step.unmet) {
            if unmet < cap {
                let roles = self.left.iter().zip(&rule.role_degrees).filter(|&(_, &other)| other >= degree);
                let unused = self.cells.iter().zip(prospects).filter(|(c, p)| c.need == UNTOUCHED && p.open >= degree);
                if roles.map(|(left, _)| left).sum::<u32>() > unmet + unused.count() as u32 {
                    return false;
                }
            }
        }
        self.cells.iter().zip(prospects).all(|(cell, prospect)| {
            if cell.need <= CLOSED || prospect.inside.is_empty() {
                return true;
            }
            let colours = rule.needs.colours[cell.need as usize];
            let mut supply = prospect.open - prospect.inside.len() as u32;
            let mut offered = if supply > 0 { colours } else { 0 };
            for other in prospect.inside.iter().map(|&place| self.cells[place as usize].need) {
                let shared = if other == UNTOUCHED { colours } else { colours & rule.needs.colours[other as usize] };
                supply += u32::from(shared != 0);
                offered |= shared;
            }
            offered == colours && supply >= rule.needs.sizes[cell.need as usize]
        })
    }

    /// Adds `cells` as a child, in the one form that all equivalent states share.
    fn emit(&mut self, taken: bool) {
        let rule = self.rule;
        for end in self.step.ends {
            if self.cells[end].need == UNTOUCHED && self.step.prospects[end].open < rule.least_degree {
                self.cells[end].need = CLOSED;
            }
        }
        if !self.is_viable() {
            return;
        }
        self.renamed.fill(0);
        let mut groups = 0;
        let mut highest_need = 0;
        for cell in &mut self.cells {
            let name = &mut self.renamed[cell.group as usize];
            if *name == 0 && cell.group != 0 {
                groups += 1;
                *name = groups;
            }
            cell.group = *name;
            highest_need = highest_need.max(cell.need);
        }
        if highest_need <= CLOSED && self.left.iter().all(|&left| left == 0) {
            self.cells.fill(Cell { need: CLOSED, ..Cell::FRESH });
        }
        let best = self.least_symmetry();
        self.words.fill(0);
        for (role, &source) in rule.symmetries[best].sources.iter().enumerate() {
            rule.packing.put_role(&mut self.words, role, self.left[source]);
        }
        for (index, &place) in self.staying.iter().enumerate() {
            let cell = if best == 0 { self.cells[place] } else { image(rule, best, self.cells[place]) };
            rule.packing.put_cell(&mut self.words, index, cell);
        }
        self.children.add(taken, &self.words);
    }

    /// The symmetry that makes the state lexicographically least.
    #[inline]
    fn least_symmetry(&mut self) -> usize {
        let rule = self.rule;
        if rule.symmetries.len() == 1 {
            return 0;
        }
        self.tied.clear();
        self.tied.extend(0..rule.symmetries.len());
        for &cell in self.cells.iter().filter(|cell| cell.need > CLOSED) {
            if keep_least(&mut self.tied, |symmetry| rule.packing.code(image(rule, symmetry, cell))) {
                return self.tied[0];
            }
        }
        for role in 0..self.left.len() {
            if keep_least(&mut self.tied, |symmetry| self.left[rule.symmetries[symmetry].sources[role]].into()) {
                break;
            }
        }
        self.tied[0]
    }
}

#[inline]
fn image(rule: &Colourful, symmetry: usize, cell: Cell) -> Cell {
    let colour = if cell.group == 0 { 0 } else { rule.symmetries[symmetry].colours[cell.colour as usize] as u16 };
    Cell { need: rule.needs.images[symmetry][cell.need as usize], group: cell.group, colour }
}

/// Keeps the items with the least key, and says whether only one is left.
#[inline]
fn keep_least(items: &mut Vec<usize>, key: impl Fn(usize) -> u64) -> bool {
    let mut least = u64::MAX;
    let mut kept = 0;
    for index in 0..items.len() {
        let item = items[index];
        let key = key(items[index]);
        if key < least {
            least = key;
            kept = 0;
        }
        if key == least {
            items[kept] = item;
            kept += 1;
        }
    }
    items.truncate(kept);
    kept == 1
}
