//! The child function of the colourful search.

use smallvec::SmallVec;

use super::Colourful;
use super::needs::{CLOSED, IMPOSSIBLE, Need, UNTOUCHED};
use super::profile::Shape;
use super::state::FrontierVertex;
use crate::family::diagram::Children;
use crate::family::host::frontier::EdgeContext;
use crate::support::bits;

/// A way for a vertex to take an edge: the role that it gets now, if any, and what it needs afterwards.
type Choice = (Option<usize>, Need);

/// Working space for expanding states at one edge.
pub(super) struct Expansion<'a> {
    rule: &'a Colourful<'a>,
    context: &'a EdgeContext,
    children: &'a mut Children,
    /// The places that stay on the frontier.
    staying: Vec<usize>,
    /// For each role, the vertices still to be given it.
    left: Vec<u32>,
    parent: Vec<FrontierVertex>,
    frontier: Vec<FrontierVertex>,
    renamed: Vec<u16>,
    tied: Vec<usize>,
    words: Vec<u64>,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(rule: &'a Colourful<'a>, context: &'a EdgeContext, children: &'a mut Children) -> Self {
        let size = context.ahead.len();
        Self {
            rule,
            context,
            children,
            staying: (0..size).filter(|&place| context.ahead[place].open > 0).collect(),
            left: vec![0; rule.profile.roles.len()],
            parent: vec![FrontierVertex::FRESH; size],
            frontier: vec![FrontierVertex::FRESH; size],
            renamed: vec![0; size + 2],
            tied: Vec::new(),
            words: vec![0; rule.packing.words],
        }
    }

    pub(super) fn expand(&mut self, state: &[u64]) {
        self.rule.packing.unpack(state, &mut self.left, &mut self.parent[..self.context.known]);
        let [u, v] = self.context.ends;
        if [u, v].iter().all(|&end| self.fits(end, self.parent[end].need)) {
            self.frontier.copy_from_slice(&self.parent);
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
        need != IMPOSSIBLE && self.rule.needs.sizes[need as usize] <= self.context.ahead[place].open
    }

    /// The colours that are not finished.
    #[inline]
    fn wanted_colours(&self, frontier: &[FrontierVertex]) -> u64 {
        let roles = self.left.iter().zip(&self.rule.role_colours).filter(|&(&left, _)| left > 0);
        let of_roles = roles.fold(0, |set, (_, colours)| set | colours);
        frontier.iter().fold(of_roles, |set, vertex| set | self.rule.needs.colours[vertex.need as usize])
    }

    #[inline]
    fn choices(&self, place: usize, colour: usize) -> SmallVec<[Choice; 4]> {
        let needs = &self.rule.needs;
        let roles = &self.rule.profile.roles;
        let mut choices = SmallVec::new();
        let mut consider = |role, need| {
            if self.fits(place, need) {
                choices.push((role, need));
            }
        };
        if self.parent[place].need != UNTOUCHED {
            consider(None, needs.after(self.parent[place].need, colour));
            return choices;
        }
        let mut may_subdivide = self.rule.subdivide;
        for &(role, need) in needs.openings[colour].iter().filter(|&&(role, _)| self.left[role] > 0) {
            let after = &roles[role].after;
            if after.is_empty() || after.iter().any(|&earlier| self.left[earlier] < roles[earlier].count) {
                consider(Some(role), need);
                // A role that looks like a subdividing vertex goes to the first such vertex.
                may_subdivide &= need != needs.singles[colour];
            }
        }
        if may_subdivide {
            consider(None, needs.singles[colour]);
        }
        choices
    }

    /// Makes `frontier` the parent with the edge in `colour`. Fails if that colour can no longer get its shape.
    #[inline]
    fn join(&mut self, colour: usize, needs: [Need; 2]) -> bool {
        let shape = self.rule.profile.shapes[colour];
        let groups = self.context.ends.map(|end| self.parent[end].group_in(colour));
        if groups[0] != 0 && groups[0] == groups[1] && shape != Shape::Cycle {
            return false;
        }
        let joined = self.frontier.len() as u16 + 1;
        let mut members = 0;
        for (vertex, parent) in self.frontier.iter_mut().zip(&self.parent) {
            let is_member = parent.group != 0 && (parent.group == groups[0] || parent.group == groups[1]);
            *vertex = FrontierVertex { group: if is_member { joined } else { parent.group }, ..*parent };
            members += usize::from(is_member);
        }
        for (end, need) in self.context.ends.into_iter().zip(needs) {
            let vertex = &mut self.frontier[end];
            members -= usize::from(vertex.group == joined);
            if self.rule.needs.colours[need as usize] >> colour & 1 == 1 {
                *vertex = FrontierVertex { need, group: joined, colour: colour as u16 };
                members += 1;
            } else if vertex.group == joined {
                *vertex = FrontierVertex { need, ..FrontierVertex::FRESH };
            } else {
                vertex.need = need;
            }
        }
        if members == 1 {
            for vertex in self.frontier.iter_mut().filter(|vertex| vertex.group == joined) {
                *vertex = FrontierVertex { need: vertex.need, ..FrontierVertex::FRESH };
            }
        }
        // A component that cannot grow must be the whole of its colour.
        members > 0 || shape == Shape::Paths || self.wanted_colours(&self.frontier) >> colour & 1 == 0
    }

    /// Whether the edges ahead might meet every need, and the unused vertices might fill every role.
    #[inline]
    fn is_viable(&self) -> bool {
        let rule = self.rule;
        let ahead = &self.context.ahead;
        for (&[degree, cap], &unmet) in rule.thresholds.iter().zip(&self.context.unmet) {
            if unmet < cap {
                let roles = self.left.iter().zip(&rule.role_degrees).filter(|&(_, &other)| other >= degree);
                let vertices = self.frontier.iter().zip(ahead);
                let unused = vertices.filter(|(vertex, edges)| vertex.need == UNTOUCHED && edges.open >= degree);
                if roles.map(|(left, _)| left).sum::<u32>() > unmet + unused.count() as u32 {
                    return false;
                }
            }
        }
        self.frontier.iter().zip(ahead).all(|(vertex, edges_ahead)| {
            if vertex.need <= CLOSED || edges_ahead.inside.is_empty() {
                return true;
            }
            let colours = rule.needs.colours[vertex.need as usize];
            let mut supply = edges_ahead.open - edges_ahead.inside.len() as u32;
            let mut available = if supply > 0 { colours } else { 0 };
            for other in edges_ahead.inside.iter().map(|&place| self.frontier[place as usize].need) {
                let shared = if other == UNTOUCHED { colours } else { colours & rule.needs.colours[other as usize] };
                supply += u32::from(shared != 0);
                available |= shared;
            }
            available == colours && supply >= rule.needs.sizes[vertex.need as usize]
        })
    }

    /// Adds `frontier` as a child, in the one form that all equivalent states share.
    fn emit(&mut self, taken: bool) {
        let rule = self.rule;
        for end in self.context.ends {
            if self.frontier[end].need == UNTOUCHED && self.context.ahead[end].open < rule.least_degree {
                self.frontier[end].need = CLOSED;
            }
        }
        if !self.is_viable() {
            return;
        }
        self.renamed.fill(0);
        let mut groups = 0;
        let mut highest_need = 0;
        for vertex in &mut self.frontier {
            let name = &mut self.renamed[vertex.group as usize];
            if *name == 0 && vertex.group != 0 {
                groups += 1;
                *name = groups;
            }
            vertex.group = *name;
            highest_need = highest_need.max(vertex.need);
        }
        if highest_need <= CLOSED && self.left.iter().all(|&left| left == 0) {
            self.frontier.fill(FrontierVertex { need: CLOSED, ..FrontierVertex::FRESH });
        }
        let best = self.least_symmetry();
        self.words.fill(0);
        for (role, &source) in rule.symmetries[best].sources.iter().enumerate() {
            rule.packing.put_role(&mut self.words, role, self.left[source]);
        }
        for (index, &place) in self.staying.iter().enumerate() {
            let vertex = if best == 0 { self.frontier[place] } else { image(rule, best, self.frontier[place]) };
            rule.packing.put_vertex(&mut self.words, index, vertex);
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
        for &vertex in self.frontier.iter().filter(|vertex| vertex.need > CLOSED) {
            if keep_least(&mut self.tied, |symmetry| rule.packing.code(image(rule, symmetry, vertex))) {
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
fn image(rule: &Colourful, symmetry: usize, vertex: FrontierVertex) -> FrontierVertex {
    let colour = if vertex.group == 0 { 0 } else { rule.symmetries[symmetry].colours[vertex.colour as usize] as u16 };
    FrontierVertex { need: rule.needs.images[symmetry][vertex.need as usize], group: vertex.group, colour }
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
