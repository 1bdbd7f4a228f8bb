//! Makes nodes of a given size: one of each kind, or a tree from a seed or from a fuzzer's input.

use std::sync::LazyLock;

use super::Random;
use super::large::Node;
use super::model::Item;

/// Letters with no short period, so that a piece in the wrong place shows.
static LETTERS: LazyLock<String> = LazyLock::new(|| {
    let mut random = Random(1);
    let letters: String = (0..65_521).map(|_| char::from(b'a' + random.below(26) as u8)).collect();
    letters.repeat(20)
});

/// Different field names, in no order. Some share their first eight bytes, and some their address.
pub static NAMES: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    let mut names = vec!["", "z", "\u{e9}", "\u{e9}t\u{e9}", "zz"];
    names.extend([6, 7, 8, 9, 22, 23, 24, 25, 255, 256].map(|length| &LETTERS[..length]));
    for index in 0..300 {
        let prefix = ["", "f", "field_", "a_long_common_prefix_"][index % 4];
        names.push(format!("{prefix}{index}").leak());
    }
    Random(2).shuffle(&mut names[..40]);
    Random(3).shuffle(&mut names[20..]);
    names
});

/// Text of `size` bytes, or 3 at least, that differs for each `mark` below 1000: from its first
/// byte on, or only in its last three.
pub fn text(size: usize, mark: usize, is_late: bool) -> String {
    let (size, digits) = (size.saturating_sub(3), format!("{:03}", mark % 1000));
    if is_late { [&LETTERS[..size], &digits] } else { [&digits, &LETTERS[mark..][..size]] }.concat()
}

pub fn int(value: usize) -> Node {
    Node::Scalar(Item::Integer(value as i128))
}

fn bytes(text: &str) -> Node {
    Node::Scalar(Item::Bytes(text.into()))
}

fn shown(text: &str) -> Node {
    Node::Shown(text.into(), text.len() / 3)
}

/// `count` strings that make up `text`, each with its index.
fn cut(text: &str, count: usize) -> impl DoubleEndedIterator<Item = (Node, Node)> {
    let bound = move |index: usize| text.len() * index / count;
    (0..count).map(move |index| (int(index), bytes(&text[bound(index)..bound(index + 1)])))
}

fn parts(text: &str, count: usize) -> Vec<Node> {
    cut(text, count).map(|(_, part)| part).collect()
}

fn unsorted_map(text: &str) -> Node {
    Node::Map(cut(text, 3).rev().collect(), true)
}

fn unsorted_struct(text: &str) -> Node {
    let values = parts(text, 3).into_iter().map(Some);
    Node::Struct(["zz", "a", "m"].into_iter().zip(values).collect())
}

fn embedded(node: Node) -> Node {
    Node::Embedded(Box::new(node))
}

/// A way to write some ASCII text. Different texts give different items.
pub type Kind = (&'static str, fn(&str) -> Node);

pub const KINDS: [Kind; 21] = [
    ("text", |text| Node::Text(text.into())),
    ("bytes", bytes),
    ("collect_str", shown),
    ("Embedded", |text| embedded(Node::Array(vec![int(1), bytes(text)], true))),
    ("Embedded struct", |text| embedded(unsorted_struct(text))),
    ("Embedded twice", |text| embedded(embedded(bytes(text)))),
    ("EmbeddedSeq", |text| Node::EmbeddedSeq(parts(text, 3))),
    ("array", |text| Node::Array(parts(text, 3), true)),
    ("short array of unknown length", |text| Node::Array(vec![embedded(bytes(text))], false)),
    ("array of unknown length", |text| Node::Array(parts(text, 24), false)),
    ("map", unsorted_map),
    ("map of unknown length", |text| Node::Map(cut(text, 24).rev().collect(), false)),
    ("map with a long key", |text| {
        Node::Map(vec![(embedded(bytes(text)), int(1)), (int(0), int(2))], true)
    }),
    ("struct", unsorted_struct),
    ("struct variant", |text| Node::Variant("V", Box::new(unsorted_struct(text)))),
    ("tuple variant", |text| Node::Variant("V", Box::new(Node::Array(parts(text, 2), true)))),
    ("tag", |text| Node::Tag(1 << 32, Box::new(unsorted_map(text)))),
    ("tag 0", |text| Node::Tag(0, Box::new(shown(text)))),
    ("bignum", |text| Node::Tag(2, Box::new(bytes(&["not small", text].concat())))),
    ("set", |text| {
        let members = cut(text, 3).rev().map(|(index, part)| Node::Array(vec![index, part], true));
        Node::Set(members.collect())
    }),
    ("raw", |text| Node::Raw(Box::new(unsorted_map(text)), None)),
];

/// Makes trees. Its function gives a number below the one that it is passed.
pub struct Maker<F>(pub F);

impl<F: FnMut(usize) -> usize> Maker<F> {
    fn below(&mut self, bound: usize) -> usize {
        self.0(bound)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn flag(&mut self) -> bool {
        self.below(2) == 0
    }

    fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        for index in 1..items.len() {
            items.swap(index, self.below(index + 1));
        }
        items
    }

    /// A tree of about `size` bytes. Now and then it has a repeated key.
    pub fn node(&mut self, size: usize, depth: usize) -> Node {
        let mark = self.below(200);
        self.marked(size, depth, mark)
    }

    /// Siblings with different marks are seldom equal.
    fn marked(&mut self, size: usize, depth: usize, mark: usize) -> Node {
        if size < 8 {
            return self.scalar(mark);
        }
        if depth == 0 || self.below(5) == 0 {
            return self.pick(&KINDS).1(&text(size, mark, self.flag()));
        }
        let depth = depth - 1;
        match self.below(12) {
            0 => Node::Array(self.nodes(size, depth), self.flag()),
            1 => Node::EmbeddedSeq(self.nodes(size, depth)),
            2 => Node::Set(self.keys(size, depth)),
            3 => embedded(self.marked(size, depth, mark)),
            4 => Node::Tag(self.pick(&[6, 24, 256]), Box::new(self.marked(size, depth, mark))),
            5 => Node::Raw(Box::new(self.marked(size, depth, mark)), None),
            6 => Node::Variant(self.pick(&NAMES[..20]), Box::new(self.marked(size, depth, mark))),
            7 => self.records(size, depth),
            8 => {
                let values = self.nodes(size, depth).into_iter().map(Some);
                Node::Struct(NAMES[self.below(20)..].iter().copied().zip(values).collect())
            }
            _ => {
                let key_size = self.pick(&[size / 20, size / 2, size]);
                let keys = self.keys(key_size, depth);
                let sizes = self.split(size - key_size, keys.len());
                let entries = keys.into_iter().zip(sizes);
                let entries = entries.map(|(key, size)| (key, self.node(size, depth))).collect();
                Node::Map(entries, self.flag())
            }
        }
    }

    fn scalar(&mut self, mark: usize) -> Node {
        let whole = mark as i128;
        Node::Scalar(match self.below(10) {
            0 | 1 => Item::Integer(whole),
            2 => Item::Integer(-1 - (whole << self.pick(&[0, 8, 32]))),
            3 => Item::Integer((whole + 1) << 64),
            4 => Item::Float(mark as f64 + self.pick(&[0.0, 0.5, 0.1])),
            // A quiet NaN, which every processor passes on unchanged.
            5 if mark < 2 => Item::Float(f64::from_bits(0x7ff8 << 48 | mark as u64)),
            5 if mark < 5 => Item::Simple(18 + mark as u8),
            6 => return Node::Shown(format!("e\u{301}{mark}"), 1),
            7 => return Node::Text(format!("{}{mark}", self.pick(&["e\u{301}", "\u{e9}"]))),
            _ => return Node::Text(mark.to_string()),
        })
    }

    /// Equal shares, any shares, or one that has nearly all.
    fn split(&mut self, size: usize, count: usize) -> Vec<usize> {
        let (style, large, share) = (self.below(3), self.below(count.max(1)), size / count.max(1));
        let share = |index| match style {
            0 => share,
            1 => self.below(2 * share + 1).min(size),
            _ if index == large => size,
            _ => self.below(8),
        };
        (0..count).map(share).collect()
    }

    fn nodes(&mut self, size: usize, depth: usize) -> Vec<Node> {
        let count = self.pick(&[2, 2, 2, 3, 3, 3, 4, 5, 6, 7, 9, 1, 0, 23, 24]);
        // Many children stay shallow, which bounds the tree.
        let depth = if count > 9 { 0 } else { depth };
        let sizes = self.split(size, count).into_iter().enumerate();
        let nodes = sizes.map(|(mark, size)| self.marked(size, depth, mark)).collect();
        self.shuffled(nodes)
    }

    fn keys(&mut self, size: usize, depth: usize) -> Vec<Node> {
        let mut keys = if self.below(3) == 0 {
            // Keys of one kind and nearly one size.
            let (is_late, spread) = (self.flag(), self.pick(&[1, 4]));
            let (count, (_, kind)) = (2 + self.below(6), self.pick(&KINDS));
            (0..count)
                .map(|mark| kind(&text(size / count + self.below(spread), mark, is_late)))
                .collect()
        } else {
            self.nodes(size, depth)
        };
        if !keys.is_empty() && self.below(8) == 1 {
            let mut repeat = keys[self.below(keys.len())].clone();
            if let Node::Map(entries, _) = &mut repeat {
                entries.reverse();
            }
            keys.push(repeat);
        }
        self.shuffled(keys)
    }

    /// One struct several times, with fields of varying sizes, and some skipped.
    pub fn records(&mut self, size: usize, depth: usize) -> Node {
        let (rows, first, count) = (2 + self.below(5), self.below(20), 2 + self.below(7));
        let row = |_| {
            let (sizes, skipped) = (self.split(size / rows, count), self.below(3 * count));
            let fields = sizes.into_iter().enumerate().map(|(index, size)| {
                (NAMES[first + index], (index != skipped).then(|| self.node(size, depth)))
            });
            Node::Struct(fields.collect())
        };
        Node::Array((0..rows).map(row).collect(), self.flag())
    }
}
