//! Counts in a host that is read for them alone, and so is embedded and packed only if they turn out to need it.

use num_bigint::BigUint;

use super::{Census, Query};
use crate::api::host::{Host, Hosts};
use crate::engine::{Decomposition, Engine};
use crate::merge::Merge;
use crate::support::{Control, ErrorKind, Result};

/// A larger pattern mostly takes far longer to count than its host does to embed, and to plan it twice would cost more
/// than is saved.
const MOST_PATTERN_VERTICES: usize = 8;

impl Query {
    /// Whether it needs only a host's edges. Under `auto` the other engines work within a multiple of the DP's cost, so
    /// the count is linear in the host unless the DP itself asks for the embedding.
    fn suits_provisional_host(&self) -> bool {
        let Self { pattern, options } = self;
        let needs_labels = pattern.has_vertex_labels() || pattern.has_edge_labels() || options.colourful;
        let stages = options.stages;
        pattern.vertex_names().len() <= MOST_PATTERN_VERTICES
            && !(needs_labels || options.embedded)
            && (stages.engine, stages.decomposition, stages.merge)
                == (Engine::Auto, Decomposition::Auto, Merge::Product)
    }
}

impl Hosts {
    /// Each query's count in the one host.
    pub(super) fn count_once(mut self, queries: &[Query], control: &Control) -> Result<Vec<BigUint>> {
        let count = |host: &Host| Query::count_all(queries, host, control);
        if queries.iter().all(Query::suits_provisional_host)
            && let Some(counts) = self.attempt(count)?
        {
            return Ok(counts);
        }
        count(&self.only()?)
    }

    /// Hands `each` the number of every graph, from 0 and in order, with its [`Census::count`].
    pub(crate) fn census(
        mut self,
        census: &Census,
        control: &Control,
        mut each: impl FnMut(u64, Vec<BigUint>) -> Result<()>,
    ) -> Result<()> {
        // A census reads no embedding, but among hubs the user should hear if the host has none.
        let count_unless_hubs = |host: &Host| {
            if host.store().max_degree() > control.thresholds.hub_degree {
                host.store().require_packed()?;
            }
            census.count(host, control)
        };
        match self.attempt(count_unless_hubs)? {
            Some(counts) => each(0, counts),
            None => (0..).zip(self).try_for_each(|(graph, host)| each(graph, census.count(&host?, control)?)),
        }
    }

    /// The answer on a provisional host. `None` if there is none, or it meets a limit. The user has then heard nothing,
    /// and the host is still to be had.
    fn attempt<T>(&mut self, answer: impl FnOnce(&Host) -> Result<T>) -> Result<Option<T>> {
        let Some((host, raw, control)) = self.peek_provisional()? else { return Ok(None) };
        let outcome = answer(&host);
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
            return Ok(None);
        }
        host.store().notify_of_records(raw, control);
        outcome.map(Some)
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;
    use std::sync::{Arc, Mutex};

    use rand::Rng;

    use super::*;
    use crate::engine::testing::{oracle, random_host, seeded};
    use crate::graph::{Graph, Map};
    use crate::input::ReadOptions;
    use crate::input::generate::{Generator, HostKind};
    use crate::support::{Observer, Thresholds};
    use crate::window::Window;

    const SPECS: [&str; 8] = ["K1", "C3", "C4", "P4", "C5", "paw", "2K2", "C3+K1"];

    #[derive(Default)]
    struct Heard(Mutex<Vec<String>>);

    impl Observer for Heard {
        fn notice(&self, message: &str) {
            self.0.lock().unwrap().push(message.to_owned());
        }
    }

    /// What `work` returns, and the notices that it gives.
    fn listening<T>(control: &Control, work: impl FnOnce(&Control) -> T) -> (T, Vec<String>) {
        let heard = Arc::new(Heard::default());
        let answer = work(&control.clone().observer(heard.clone()));
        let notices = heard.0.lock().unwrap().clone();
        (answer, notices)
    }

    #[test]
    fn counts_and_notices_are_those_of_the_packed_host() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("host.gr");
        let mut unpacked = 0;
        for seed in 0..120 {
            let random = &mut seeded(seed);
            let raw = random_host(random, 24);
            let mut edges: Vec<_> = Map::from_raw(&raw, &Control::new()).unwrap().graph.edges().collect();
            for _ in 0..(seed % 3 * 4).min(edges.len() as u64) {
                let [u, v] = edges[random.random_range(0..edges.len())];
                edges.push([[u, v], [v, u], [u, u]][random.random_range(0..3)]);
            }
            let (problem, tag) = if seed % 2 == 0 { ("sp", 'a') } else { ("edge", 'e') };
            let mut text = format!("p {problem} {} {}\n", raw.vertices, edges.len());
            for [u, v] in &edges {
                let weight = if tag == 'a' { [" 1", " 2"][random.random_range(0..2)] } else { "" };
                writeln!(text, "{tag} {} {}{weight}", u + 1, v + 1).unwrap();
            }
            std::fs::write(&path, text).unwrap();

            let query = Query::new(SPECS[random.random_range(0..SPECS.len())].parse().unwrap()).induced(seed % 5 == 0);
            let query = query.stride(seed as usize % 4);
            let mut motif = query.pattern.bind(None, None).unwrap();
            motif.induced = query.options.induced;
            let window = Window { map: Map::unembedded(Graph::from_edges(raw.vertices, &edges)), ..Window::default() };
            let expected = [BigUint::from(oracle::copies(&window, &motif).len())];

            let control = Control::new().threads(1 + seed as usize % 3).with_thresholds(Thresholds::SMALL);
            let open = |control: &Control| Hosts::open_with(&path, &ReadOptions::default(), control).unwrap();
            let queries = std::slice::from_ref(&query);
            let (counts, notices) = listening(&control, |control| open(control).count_once(queries, control).unwrap());
            let (host, mut of_packing) = listening(&control, |control| open(control).only().unwrap());
            assert_eq!(counts, expected, "seed {seed}");
            if open(&control).attempt(|host| query.count(host, &control)).unwrap().is_some() {
                unpacked += 1;
                of_packing.retain(|notice| !notice.contains("not planar"));
            }
            assert_eq!(notices, of_packing, "seed {seed}");

            let census = Census::new(4).unwrap();
            let mut censuses = Vec::new();
            let keep = |graph, counts| {
                censuses.push((graph, counts));
                Ok(())
            };
            open(&control).census(&census, &control, keep).unwrap();
            assert_eq!(censuses, [(0, census.count(&host, &control).unwrap())], "seed {seed}");
        }
        assert!(unpacked > 60, "{unpacked}");
    }

    #[test]
    fn a_window_that_the_dp_must_cut_gets_the_embedding() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("host.txt");
        let control = Control::new().with_thresholds(Thresholds::SMALL);
        Generator::new(HostKind::Tritorus, 12).write(&path, None, &control).unwrap();
        let query = Query::new("C4".parse().unwrap()).engine(Engine::Dp);
        let (count, notices) = listening(&control, |control| {
            let mut hosts = Hosts::open_with(&path, &ReadOptions::default(), control).unwrap();
            assert_eq!(hosts.attempt(|host| Ok(host.vertex_count())).unwrap(), Some(144));
            assert_eq!(hosts.attempt(|host| query.count(host, control)).unwrap(), None);
            query.count(&hosts.only().unwrap(), control).unwrap()
        });
        assert_eq!(count, BigUint::from(3 * 144u32));
        assert!(matches!(&notices[..], [notice] if notice.contains("not planar")), "{notices:?}");
    }
}
