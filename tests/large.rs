//! Large values against the naive encoder, on both sides of each size at which the encoder changes
//! its method: through every output, and under every preset.

#[path = "support/large.rs"]
mod large;
#[path = "support/model.rs"]
#[allow(dead_code)]
mod model;
#[path = "support/random.rs"]
mod random;
#[path = "support/shapes.rs"]
mod shapes;

use std::fmt::Arguments;

use large::{Node, PRESETS, Preset};
use random::Random;
use shapes::{KINDS, Kind, Maker, NAMES, int, text};

const KIB: usize = 1 << 10;

/// Runs cases on one thread, so that each finds what the encoder kept from those before it.
struct Cases {
    random: Random,
    presets: Vec<Preset>,
}

impl Cases {
    fn new(seed: u64) -> Self {
        let gated = [
            #[cfg(feature = "dcbor")]
            Preset::dcbor(serde_cbor_core::Options::DCBOR),
            #[cfg(feature = "dag-cbor")]
            Preset::dag_cbor(serde_cbor_core::Options::DAG_CBOR),
            #[cfg(feature = "dag-cbor")]
            Preset::drisl(serde_cbor_core::Options::DRISL),
        ];
        Self { random: Random(seed), presets: PRESETS.into_iter().chain(gated).collect() }
    }

    /// Checks `node` under the preset whose turn it is, and returns whether it has an encoding.
    #[track_caller]
    fn once(&mut self, node: &mut Node, case: Arguments<'_>) -> bool {
        self.presets.rotate_left(1);
        match large::check(node, self.presets[0], &mut self.random) {
            Ok(has_encoding) => has_encoding,
            Err(fault) => panic!("{case}: {fault}"),
        }
    }

    #[track_caller]
    fn writes(&mut self, mut node: Node, case: Arguments<'_>) {
        for _ in 0..self.presets.len() {
            assert!(self.once(&mut node, case), "{case}: the case has a repeat");
        }
    }

    #[track_caller]
    fn refuses(&mut self, mut node: Node, case: Arguments<'_>) {
        for _ in 0..self.presets.len() {
            assert!(!self.once(&mut node, case), "{case}: the case has no repeat");
        }
    }

    /// As `writes`, under any one preset: for the series that are too long for all.
    #[track_caller]
    fn samples(&mut self, mut node: Node, case: Arguments<'_>) {
        let turns = self.random.below(self.presets.len());
        self.presets.rotate_left(turns);
        assert!(self.once(&mut node, case), "{case}: the case has a repeat");
    }

    /// Items of one kind and these sizes in one place, in any order.
    fn placed(&mut self, kind: Kind, place: Place, sizes: &[usize]) -> Node {
        let is_late = self.random.below(2) == 0;
        // An order by content then differs from the one by length.
        let mut sizes = sizes.to_vec();
        self.random.shuffle(&mut sizes);
        let node = |(mark, size)| kind.1(&text(size, mark, is_late));
        let mut nodes: Vec<_> = sizes.into_iter().enumerate().map(node).collect();
        self.random.shuffle(&mut nodes);
        place.1(nodes)
    }
}

/// A container for some different items.
type Place = (&'static str, fn(Vec<Node>) -> Node);

fn keyed(keys: Vec<Node>, is_declared: bool) -> Node {
    Node::Map(keys.into_iter().zip((0..).map(int)).collect(), is_declared)
}

fn fields(values: Vec<Node>) -> Node {
    Node::Struct(NAMES.iter().copied().zip(values.into_iter().map(Some)).collect())
}

const KEYS: Place = ("keys", |keys| keyed(keys, true));
const MEMBERS: Place = ("set members", Node::Set);
const FIELDS: Place = ("fields", fields);
const PLACES: [Place; 7] = [
    KEYS,
    MEMBERS,
    FIELDS,
    ("keys of a map of unknown length", |keys| keyed(keys, false)),
    ("values under falling keys", |values| {
        Node::Map((0..values.len()).rev().map(int).zip(values).collect(), true)
    }),
    // A writer sends the last value out before the map ends.
    ("values, the greatest key last", |values| {
        let keys = (0..values.len() - 1).rev().chain([values.len()]);
        Node::Map(keys.map(int).zip(values).collect(), true)
    }),
    ("elements", |elements| Node::Array(elements, true)),
];

#[test]
fn long_embedded_keys_are_sorted_by_their_final_bytes() {
    let key = |number, length| {
        let pair = vec![int(number), Node::Text("a".repeat(length))];
        Node::Embedded(Box::new(Node::Array(pair, true)))
    };
    let mut cases = Cases::new(1);
    for (name, place) in [KEYS, MEMBERS] {
        cases.writes(place(vec![key(1, 9000), key(2, 8500)]), format_args!("{name}"));
        cases.writes(place(vec![key(2, 8500), key(1, 9000)]), format_args!("{name}, sorted"));
        cases.refuses(place(vec![key(1, 9000), key(1, 9000)]), format_args!("equal {name}"));
    }
}

#[test]
fn every_kind_around_8_kib() {
    let mut cases = Cases::new(2);
    for kind in KINDS {
        for place in PLACES {
            let node = cases.placed(kind, place, &[8 * KIB - 200, 8 * KIB + 1, 8 * KIB + 1, 9000]);
            let case = format_args!("{} as {}", kind.0, place.0);
            if [KEYS.0, MEMBERS.0, FIELDS.0].contains(&place.0) {
                cases.writes(node, case);
            } else {
                cases.samples(node, case);
            }
        }
    }
}

#[test]
fn every_kind_around_64_kib() {
    let mut cases = Cases::new(3);
    for kind in KINDS {
        for place in [KEYS, MEMBERS, cases.random.pick(&PLACES[2..]), PLACES[5]] {
            let node = cases.placed(kind, place, &[64 * KIB - 200, 64 * KIB, 64 * KIB + 9, 40]);
            cases.samples(node, format_args!("{} as {}", kind.0, place.0));
        }
    }
}

#[test]
fn every_kind_around_1_mib() {
    let mut cases = Cases::new(4);
    // One piece that is most of the output is moved in another way than several are.
    let sizes: [&[usize]; 4] = [
        &[KIB * KIB + 1, 9000, 40],
        &[KIB * KIB - 20 * KIB, 9000],
        &[350 * KIB, 350 * KIB + 1, 351 * KIB],
        &[KIB * KIB + 9, KIB * KIB],
    ];
    for (index, kind) in KINDS.into_iter().enumerate() {
        let (place, sizes) = (PLACES[index % 3], sizes[index % 4]);
        let node = cases.placed(kind, place, sizes);
        cases.samples(node, format_args!("{} of {sizes:?} as {}", kind.0, place.0));
    }
}

/// Heads and neighbours count toward a limit too, so each size near it is tried.
#[test]
fn each_size_next_to_a_limit() {
    let mut cases = Cases::new(5);
    for (limit, repeats) in [(64, 4), (128, 4), (256, 4), (8 * KIB, 6), (64 * KIB, 1)] {
        for size in (limit - 40..limit + 4).flat_map(|size| vec![size; repeats]) {
            let (kind, place) = (cases.random.pick(&KINDS), cases.random.pick(&PLACES));
            let mut nodes = vec![kind.1(&text(size, 0, true)), int(0)];
            cases.random.shuffle(&mut nodes);
            cases.samples(place.1(nodes), format_args!("{} of {size} as {}", kind.0, place.0));
        }
    }
    for size in 8 * KIB - 24..8 * KIB + 2 {
        let node = fields(vec![KINDS[1].1(&text(size, 0, true)), int(1)]);
        let Node::Struct(mut reversed) = node.clone() else { unreachable!() };
        reversed.reverse();
        let twice =
            vec![node.clone(), Node::Struct(reversed.clone()), node, Node::Struct(reversed)];
        cases.samples(Node::Array(twice, true), format_args!("structs with a field of {size}"));
    }
}

#[test]
fn sizes_from_16_bytes_to_8_kib() {
    let mut cases = Cases::new(6);
    let mut size = 16;
    while size < 8 * KIB {
        for place in [KEYS, FIELDS, cases.random.pick(&PLACES)] {
            let kind = cases.random.pick(&KINDS);
            let sizes = [size, cases.random.below(size), cases.random.below(20)];
            let node = cases.placed(kind, place, &sizes);
            cases.samples(node, format_args!("{} of {sizes:?} as {}", kind.0, place.0));
        }
        size += 1 + size / 32;
    }
}

#[test]
fn counts_around_each_limit() {
    let mut cases = Cases::new(7);
    for count in [23, 24, 119, 120, 121, 255, 256, 257] {
        for place in &PLACES[..4] {
            // The whole on either side of 8 KiB.
            for size in [4, 10 * KIB / count] {
                let kind = cases.random.pick(&KINDS[..4]);
                let node = cases.placed(kind, *place, &vec![size; count]);
                // The second finds the order of the first.
                let twice = Node::Array(vec![node.clone(), node], true);
                cases.samples(twice, format_args!("{count} {} of {size} as {}", kind.0, place.0));
            }
        }
        let mut keys: Vec<_> = (0..count).map(int).collect();
        cases.random.shuffle(&mut keys);
        cases.writes(keyed(keys.clone(), count % 2 == 0), format_args!("{count} integer keys"));
        cases.writes(Node::Array(keys.clone(), false), format_args!("{count} elements"));
        keys[count - 1] = keys[count / 3].clone();
        cases.refuses(keyed(keys, true), format_args!("{count} keys with a repeat"));
    }
}

#[test]
fn repeats_are_errors() {
    let mut cases = Cases::new(8);
    for (name, kind) in KINDS {
        for size in [30, 8 * KIB - 200, 9000, 66 * KIB] {
            for place in [KEYS, MEMBERS] {
                let key = |mark| kind(&text(size, mark, true));
                let between = cases.random.pick(&[0, 1]);
                let keys = [vec![key(1)], vec![key(0); between], vec![key(1)]].concat();
                let case = format_args!("{name} of {size} as {}", place.0);
                assert!(!cases.once(&mut place.1(keys), case), "{case}: the case has no repeat");
            }
        }
    }
    for size in [30, 9000] {
        let text = text(size, 0, true);
        let entries = vec![(int(0), Node::Text(text.clone())), (int(1), int(1))];
        let reversed = entries.iter().rev().cloned().collect();
        let maps = vec![Node::Map(entries, true), Node::Map(reversed, false)];
        let texts = vec![Node::Shown(text.clone(), 100), Node::Text(text.clone())];
        for (name, place) in [KEYS, MEMBERS] {
            cases.refuses(place(maps.clone()), format_args!("a map of {size} as two {name}"));
            cases.refuses(place(texts.clone()), format_args!("a text of {size} as two {name}"));
        }
        let field = |name| (name, Some(Node::Text(text.clone())));
        let repeated = Node::Struct(["b", "a", "b"].map(field).into());
        cases.refuses(repeated, format_args!("a field of {size} twice"));
    }
}

/// Keys that start alike give maps the same shape, though their orders differ.
#[test]
fn a_remembered_order_is_only_a_guess() {
    let mut cases = Cases::new(9);
    for count in [2, 3, 5, 9, 24] {
        let mut names: Vec<&str> =
            (0..count).map(|mark| &*text(16, mark, true).leak()).collect::<Vec<_>>();
        let row = |names: &[&'static str], is_struct: bool| {
            let values = (0..).map(|mark| Node::Text(text(3 * mark, mark, false)));
            if is_struct {
                Node::Struct(names.iter().copied().zip(values.map(Some)).collect())
            } else {
                Node::Map(
                    names.iter().map(|&name| Node::Text(name.into())).zip(values).collect(),
                    true,
                )
            }
        };
        for is_struct in [true, false] {
            let mut rows = Vec::new();
            for index in 0..12 {
                if index % 3 == 0 {
                    cases.random.shuffle(&mut names);
                }
                rows.push(row(&names, is_struct));
            }
            cases.writes(Node::Array(rows.clone(), true), format_args!("rows of {count}"));
            let mut repeated = names.clone();
            repeated[0] = repeated[count - 1];
            rows.drain(..9);
            rows.push(row(&repeated, is_struct));
            cases.refuses(Node::Array(rows, true), format_args!("rows of {count}, then a repeat"));
        }
    }
}

#[test]
fn one_struct_many_times() {
    let mut cases = Cases::new(10);
    for (first, count) in [2, 3, 4, 6, 8, 12, 17, 25].into_iter().enumerate() {
        for largest in [20, 140, 700, 9000] {
            let random = &mut cases.random;
            let rows = (0..30).map(|row| {
                let skips = random.below(3) == 0;
                let fields = NAMES[first..][..count].iter().map(|&name| {
                    let most = if random.below(count) == 0 { largest } else { 70 };
                    let value = KINDS[1].1(&text(random.below(most), row, false));
                    (name, (!skips || random.below(4) > 0).then_some(value))
                });
                Node::Struct(fields.collect())
            });
            let rows = Node::Array(rows.collect(), first % 2 == 0);
            cases.samples(rows, format_args!("rows of {count} fields of up to {largest}"));
        }
    }
}

/// More shapes than the encoder remembers, and more bytes than a writer holds back.
#[test]
fn many_structs_in_turn() {
    let rows = (0..600).map(|row| {
        let values = (0..).map(|mark| Some(KINDS[1].1(&text(20 + row % 50, mark, false))));
        Node::Struct(NAMES[row % 300..][..3].iter().copied().zip(values).collect())
    });
    let (mut cases, rows) = (Cases::new(11), Node::Array(rows.collect(), true));
    cases.samples(rows.clone(), format_args!("alone"));
    cases.samples(fields(vec![rows, int(1), int(2)]), format_args!("in a field"));
}

#[test]
fn unsorted_structs_inside_each_other() {
    let mut cases = Cases::new(12);
    for depth in [2, 3, 8, 40] {
        for (core, side) in
            [(5, 5), (100, 60), (5, 500), (8 * KIB - 60, 5), (9000, 5), (70_000, 90)]
        {
            // The same names at each level, or other ones.
            for step in [0, 1] {
                let mut node = KINDS[1].1(&text(core, 0, false));
                for level in 0..depth {
                    let mut values = vec![node, Node::Text(text(side, level, false)), int(level)];
                    cases.random.shuffle(&mut values);
                    let names = [["z", "m", "a"], ["b", "zz", "a"]][level * step % 2];
                    node =
                        Node::Struct(names.into_iter().zip(values.into_iter().map(Some)).collect());
                }
                let twice = Node::Array(vec![node.clone(), node], true);
                cases.samples(twice, format_args!("{depth} levels of {side} around {core}"));
            }
        }
    }
}

#[test]
fn random_trees() {
    let mut cases = Cases::new(13);
    let mut written = 0;
    for seed in 0..400 {
        let mut random = Random(seed);
        let size = random.pick(&[40, 300, 2000, 8 * KIB, 20 * KIB, 40 * KIB, 150 * KIB]);
        let mut node = Maker(|bound| random.below(bound)).node(size, 1 + seed as usize % 3);
        written += usize::from(cases.once(&mut node, format_args!("seed {seed}")));
    }
    assert!((280..390).contains(&written), "{written} of 400 trees have no repeat");
}
