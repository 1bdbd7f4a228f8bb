//! Random damage to bytes, and random changes to the shape of an item.

use super::tree::{ARRAY, BYTES, INDEFINITE, MAP, Node, SIMPLE, TAG, TEXT};
use crate::support::Random;

pub fn damage(input: &mut Vec<u8>, random: &mut Random) {
    let at = random.below(input.len());
    let heads =
        [0, 1, 0x20, 0x40, 0x60, 0x80, 0x81, 0x9f, 0xa0, 0xa1, 0xc2, 0xc6, 0xf6, 0xf8, 0xff];
    match random.below(8) {
        0 => input[at] = random.bits() as u8,
        1 => input[at] = random.pick(&heads),
        2 => input[at] ^= 1 << random.below(8),
        3 => input[at] ^= (random.below(8) as u8) << 5,
        4 => input[at] = input[at].wrapping_add(random.pick(&[1, 0xff])),
        5 if input.len() > 1 => drop(input.remove(at)),
        6 => input.push(random.pick(&heads)),
        _ => input.insert(at, random.pick(&heads)),
    }
}

pub fn reshape(tree: &mut Node, random: &mut Random) {
    let node = tree.nth(random.below(tree.all().len()));
    let old = std::mem::take(node);
    *node = match random.below(12) {
        0 | 1 => old.tagged(random.pick(&[6, 6, 24, 28, 32, 256, 1000, 55799, u64::MAX])),
        2 if old.major == BYTES => old.tagged(random.pick(&[2, 3, 64, 65, 68, 72, 77, 85])),
        2 => old.tagged(random.pick(&[0, 1, 2, 3, 4, 25, 29, 64])),
        3 | 4 => respell(old, random),
        5 if random.below(2) == 0 => stranger(random),
        _ => convert(old, random),
    };
}

/// The same item with a long head or an indefinite length.
fn respell(node: Node, random: &mut Random) -> Node {
    match node.major {
        SIMPLE => node.as_float().map_or(node, Node::float),
        ARRAY | MAP if random.below(2) == 0 => Node { info: INDEFINITE, ..node },
        BYTES | TEXT if node.info == INDEFINITE || random.below(2) == 0 => {
            let bytes = node.joined();
            let (front, back) = bytes.split_at(random.below(bytes.len() + 1));
            let chunks = [front, back].map(|chunk| Node::string(node.major, chunk));
            Node { info: INDEFINITE, ..Node::holding(node.major, chunks.into()) }
        }
        _ => Node { info: random.pick(&[24, 25, 26, 27]), ..node },
    }
}

fn stranger(random: &mut Random) -> Node {
    match random.below(6) {
        0 => Node::simple(random.pick(&[0, 20, 21, 22, 22, 23, 23, 32])),
        1 => Node::integer(random.pick(&[0, 1, 2, -1, 256, (1 << 53) + 1, -1 << 64])),
        2 => Node::float(random.pick(&[0.0, -0.0, 1.0, 0.1, 1e300, 1e-300, f64::NAN])),
        3 => Node::string(random.pick(&[BYTES, TEXT]), random.pick(&[&b""[..], b"a", b"Unit"])),
        4 => Node::holding(random.pick(&[ARRAY, MAP]), vec![]),
        _ => Node::string(BYTES, &[1, 2, 3, 4][..random.below(5)]).tagged(random.pick(&[2, 3, 64])),
    }
}

/// An item of another shape that some decoder may take for this one.
fn convert(mut node: Node, random: &mut Random) -> Node {
    let small = |item: &Node| u8::try_from(item.as_integer()?).ok();
    let position = |index: usize| Node::integer(index as i128);
    match (node.major, random.below(6)) {
        // A unit variant, by name or by position.
        (0 | TEXT, 0) => {
            let content = Node::simple(random.pick(&[22, 22, 23]));
            let mut items = vec![node, content];
            let major = random.pick(&[MAP, MAP, ARRAY, ARRAY]);
            items.truncate(if major == ARRAY && random.below(3) == 0 { 1 } else { 2 });
            Node::holding(major, items)
        }
        (0 | 1, 1 | 2) => {
            let digits = &node.argument.to_be_bytes()[node.argument.leading_zeros() as usize / 8..];
            Node::string(BYTES, digits).tagged(2 + u64::from(node.major))
        }
        (0 | 1, _) => Node::float(node.as_integer().unwrap() as f64),
        (TEXT, 1 | 2) => position(random.below(5)),
        (TEXT, 3) | (BYTES, ..3) => {
            Node::holding(ARRAY, node.joined().into_iter().map(|b| position(b.into())).collect())
        }
        (TEXT, _) => Node::string(BYTES, &node.joined()),
        (BYTES, _) => Node::string(TEXT, &node.joined()),
        (ARRAY, 0) => {
            node.items.push(stranger(random));
            node
        }
        (ARRAY, 1) => {
            node.items.pop();
            node
        }
        (ARRAY, choice) => match node.items.iter().map(small).collect::<Option<Vec<u8>>>() {
            Some(bytes) if choice > 2 => {
                let string = Node::string(random.pick(&[BYTES, BYTES, TEXT]), &bytes);
                if choice == 3 { string.tagged(random.pick(&[2, 64, 65, 72])) } else { string }
            }
            _ if node.items.len() == 2 && choice > 2 => Node::holding(MAP, node.items),
            _ => {
                let entries = node.items.into_iter().enumerate();
                Node::holding(MAP, entries.flat_map(|(at, item)| [position(at), item]).collect())
            }
        },
        (MAP, 0) if node.items.len() == 2 => Node::holding(ARRAY, node.items),
        (MAP, 0 | 1) => Node::holding(ARRAY, node.items.into_iter().skip(1).step_by(2).collect()),
        (MAP, 2) => {
            let as_bytes = random.below(2) == 0;
            for (at, key) in node.items.iter_mut().step_by(2).enumerate() {
                *key = match key.major {
                    TEXT if as_bytes => Node::string(BYTES, &key.joined()),
                    _ => position(at),
                };
            }
            node
        }
        (MAP, _) => {
            let mut entries: Vec<Vec<Node>> = node.items.chunks(2).map(Vec::from).collect();
            random.shuffle(&mut entries);
            match (random.below(5), entries.first().cloned()) {
                (0, _) => drop(entries.pop()),
                (1, Some(entry)) => entries.push(entry),
                (2, Some(entry)) => {
                    let key = if entry[0].major == TEXT && random.below(2) == 0 {
                        Node::string(BYTES, &entry[0].joined())
                    } else {
                        entry[0].clone().tagged(6)
                    };
                    entries.push(vec![key, entry[1].clone()]);
                }
                (3, _) => entries.push(vec![stranger(random), stranger(random)]),
                _ => {}
            }
            Node { items: entries.concat(), ..node }
        }
        (TAG, _) => node.items.remove(0),
        _ => match node.as_float() {
            Some(float) => Node::integer((float as i64).into()),
            None => Node::simple(if node.argument == 22 { 23 } else { 22 }),
        },
    }
}

/// Trees that are one step simpler, to cut a failing input down with.
pub fn simpler(tree: &Node) -> Vec<Node> {
    let mut trees = Vec::new();
    for (index, node) in tree.all().into_iter().enumerate() {
        let mut options = vec![Node::integer(0), Node::simple(22)];
        if node.is_string() {
            options.extend([&[][..], &node.joined()].map(|bytes| Node::string(node.major, bytes)));
        } else if node.major != SIMPLE {
            options.push(Node { info: 0, ..node.clone() });
            options.extend(node.items.iter().cloned());
        }
        if let ARRAY | MAP = node.major {
            let width = if node.major == MAP { 2 } else { 1 };
            for at in (0..node.items.len()).step_by(width) {
                let items = [&node.items[..at], &node.items[at + width..]].concat();
                options.push(Node { items, ..node.clone() });
            }
        }
        for option in options {
            let mut tree = tree.clone();
            *tree.nth(index) = option;
            trees.push(tree);
        }
    }
    trees
}
