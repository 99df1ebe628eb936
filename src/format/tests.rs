use std::io::Write;

use proptest::prelude::*;

use super::*;
use crate::table::{Notation, Table};
use crate::testing::*;

const OUTPUTS: [OutputFormat; 5] = [
    OutputFormat::Text,
    OutputFormat::Ron,
    OutputFormat::Csv,
    OutputFormat::Json,
    OutputFormat::Packed,
];
const VERSION_1_RON: &[u8] = include_bytes!("../../tests/fixtures/table-v1.ron");
const VERSION_1_PACKED: &[u8] = include_bytes!("../../tests/fixtures/table-v1.packed");

fn written(document: &Document, format: OutputFormat, notation: Option<Notation>) -> Vec<u8> {
    let mut bytes = Vec::new();
    Output { document, chosen: 0, format, notation }.write(&mut bytes).unwrap();
    bytes
}

fn routes_of(content: impl Into<Vec<u8>>) -> String {
    listing(&read(content).unwrap().tables[0])
}

fn error_of(content: impl Into<Vec<u8>>) -> String {
    read(content).unwrap_err().to_string()
}

fn warnings_of(content: &str) -> Vec<String> {
    read(content).unwrap().warnings().collect()
}

fn load_with(content: &[u8], options: &ReadOptions) -> Result<Loaded, Error> {
    load(
        &Source::Memory { name: "input".into(), content: content.into() },
        options,
        &Progress::default(),
    )
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).and_then(|()| encoder.finish()).unwrap()
}

/// Damages a file in many ways. Whatever is still read must be a table that writes and reads back.
pub(super) fn survives_mangling(content: &[u8], rng: &mut fastrand::Rng) {
    let scraps: [&[u8]; 16] = [
        b"\n",
        b" ",
        b"\"",
        b"[",
        b"]",
        b"(",
        b"/",
        b"::",
        b"*",
        b",",
        b"\xc3\xa9",
        b"\xff",
        b"\x08",
        b"-",
        b"999",
        b"\x1b[",
    ];
    for _ in 0..250 {
        let mut bytes = content.to_vec();
        for _ in 0..rng.usize(1..5) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + [0, 1, 8, 200][rng.usize(..4)]);
            bytes.splice(
                start..end,
                if rng.bool() { scraps[rng.usize(..scraps.len())].to_vec() } else { Vec::new() },
            );
        }
        if let Ok(Loaded { document, .. }) =
            load_with(&bytes, &ReadOptions { skip_bad: rng.bool(), ..ReadOptions::default() })
        {
            let text = written(&document, OutputFormat::Text, None);
            let again = read(text.clone())
                .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&text)));
            assert!(
                again.tables[0].forwards_like(&document.tables[0]),
                "{}",
                String::from_utf8_lossy(&text)
            );
        }
    }
}

#[test]
fn one_table_reads_the_same_in_every_dress() {
    for content in [
        "10.0.0.0/8 A\n192.0.2.0/24 Zürich 2",
        "My routes\n\nPrefix   Next hop\n------   --------\n10.0.0.0/8\u{a0}A\r\n\r\n192.0.2.0/24   Zürich 2  # far\r\n",
        "10.0.0.0/8 A\r192.0.2.0/24 Zürich 2\r",
        "| Prefix | Next hop |\n|---|---|\n| 10.0.0.0/8 | A |\n| 192.0.2.0/24 | Zürich 2 |\n",
        "10.0.0.0/8,A,core\n192.0.2.0/24,\"Zürich 2\",edge\n",
        "\"10.0.0.0/8\";\"A\"\n\"192.0.2.0/24\";\"Zürich 2\"\n",
        "sep=;\nExport;;\nNEXT HOP;Network;Subnet Mask\nA;10.0.0.0;255.0.0.0\n;;\nZürich 2;192.0.2.0;255.255.255.0\n",
        "first\tlast\tsite\n10.0.0.0\t10.255.255.255\tA\n192.0.2.0\t192.0.2.255\tZürich 2\n",
        "10.0.0.0,10.255.255.255,A,\"x, y\"\n192.0.2.0,192.0.2.255,Zürich 2,z\n",
        "```json\n$ cat routes\n[{\"prefix\": \"10/8\", \"hop\": \"A\"},\n{\"prefix\": \"192.0.2/24\", \"hop\": \"Zürich\u{a0}2\"}]\nme@host:~$\n```\n",
        "prefix,hop,metric\n10/8,A,1.0E+01\n192.0.2/24,Zürich 2,5.0\n",
        "10.0.0.0,8,A\n192.0.2.0,24,Zürich 2\n",
        "10.0.0.0,255.0.0.0,A\n192.0.2.0,255.255.255.0,Zürich 2\n",
        "10.0.0.0\nthrough A\n10.255.255.255\n\n192.0.2.0\nZürich 2\n192.0.2.255\n",
        r#"[{"prefix": "10.0.0.0/8", "next_hop": "A"}, {"next_hop": "Zürich 2", "prefix": "192.0.2.0/24"}]"#,
        r#"(version: 1, routes: [(prefix: "10/8", next_hop: "A"), (prefix: "192.0.2.0/24", next_hop: "Zürich 2")])"#,
    ] {
        assert_eq!(routes_of(content), "10.0.0.0/8 A; 192.0.2.0/24 Zürich 2", "{content}");
        assert_eq!(routes_of(gzip(content.as_bytes())), routes_of(content));
    }
}

#[test]
fn a_books_ranges_in_bits_are_read_over_three_lines() {
    let book = "Destination Address Range   Link Interface\n11100000 00000000\nthrough   0\n11100000 00111111\n\n11100000 01000000\n1\n11100000 01111111\n\notherwise   3\n";
    assert_eq!(routes_of(book), "* 3; 11100000.00* 0; 11100000.01* 1");
    assert_eq!(read(book).unwrap().tables[0].ipv4_width, 16);
    assert_eq!(
        routes_of("10.0.0.1\n10.0.0.2\n10.0.0.3\n"),
        "10.0.0.1/32; 10.0.0.2/32; 10.0.0.3/32"
    );
}

#[test]
fn a_default_takes_the_family_of_its_gateway_or_its_neighbours() {
    assert_eq!(routes_of("10.0.0.0/8 A\ndefault 2001:db8::1"), "10.0.0.0/8 A; ::/0 2001:db8::1");
    assert_eq!(routes_of("default A\n2001:db8::/32 B"), "::/0 A; 2001:db8::/32 B");
    assert_eq!(
        routes_of("default A\n10/8 B\ndefault C\n2001:db8::/32 D"),
        "0.0.0.0/0 A; 10.0.0.0/8 B; ::/0 C; 2001:db8::/32 D"
    );
    assert!(warnings_of("10/8 B\ndefault C\n2001:db8::/32 D")[0].contains("stands between"));
}

#[test]
fn doubts_are_warnings_with_their_lines() {
    assert_eq!(
        warnings_of("10/8 A\n11/8 B\n10/8 C"),
        ["line 3: 10.0.0.0/8 is also on line 1; line 3 wins, and line 1 is kept as a standby"]
    );
    assert_eq!(
        warnings_of("Our network\n10/8 A"),
        ["line 1: passed over 'Our network' as a title"]
    );
    assert!(
        warnings_of("10.0.0.0/29 A\n10.0.0.4 - 10.0.0.20 B")[0]
            .contains("overlaps the prefix on line 1")
    );
    assert!(
        read(&b"10/8 A\n11/8 Z\xfcrich"[..])
            .unwrap()
            .warnings()
            .any(|warning| warning.starts_with("line 2: this is not UTF-8"))
    );
    assert_eq!(
        warnings_of("prefix,hop,Status\n10/8,A,down"),
        ["line 1: columns that are not read: 'Status'"]
    );
    assert!(
        warnings_of("10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16")[0]
            .contains("is read as the next hop")
    );
    assert!(warnings_of("network,hop\n10.0.0.0,A")[0].contains("host route"));
    assert!(warnings_of("standby 10/8 A\n10/8 C").is_empty());
}

#[test]
fn the_cheapest_row_of_a_spreadsheet_forwards() {
    assert_eq!(
        routes_of(
            "prefix,gateway,interface,metric\n10/8,192.0.2.1,eth0,5\n10/8,192.0.2.2,eth1,9\n"
        ),
        "10.0.0.0/8 192.0.2.1 dev eth0"
    );
}

#[test]
fn bad_input_is_refused_with_its_place_and_cause() {
    let long_line = format!("10/8 A\n11/8 {}\n", "x".repeat(70_000));
    let cut_gzip = gzip(b"10.0.0.0/8 A\n11.0.0.0/8 B\n")[..30].to_vec();
    let cases: [(&[u8], &str); 15] = [
        (b"10/8 A\n  10.0.0.300/24 B", "input:2:3: octet 300"),
        (b"10/8 A\nTitle below the routes", "input:2:1: 'Title' is not an address"),
        (b"2024 routes\n10/8 A", "input:1:1:"),
        (
            b"10.0.0.0 - 10.0.0.9 A\n10.0.0.5 - 10.0.0.20 B",
            "input:2: the ranges on line 1 and line 2 overlap",
        ),
        (
            b"0000 - 0011 A\n00100000 - 00111111 B",
            "input:2: these addresses have 8 bits, but those on line 1 have 4",
        ),
        (b"width 4\n00110 A", "input:2: this route has 5 bits"),
        (b"10.0.0.0,10.0.0.9\n10.0.1.0,10.0.1.9\n", "add the header first,last"),
        (b"prefix,hop\n10/8,\"A\n11.0.0.0/8,B\n", "input:2: a quote is left open"),
        (b"prefix,hop\n\n10/8,A,B\n", "input:3: the row has more cells"),
        (
            b"(version: 1, routes: [\n(prefix: \"10/8\"),\n(prefix: \"10/99\")])",
            "input:3: the length /99",
        ),
        (b"(version: 2, future: true)", "version 2"),
        (b"[{\"prefix\": \"10/8\", \"nxt\": \"A\"}]", "unknown field `nxt`"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0", "a binary file"),
        (long_line.as_bytes(), "input:2: the line is longer than the limit"),
        (&cut_gzip, "the gzip data is cut off"),
    ];
    for (content, expected) in cases {
        assert!(error_of(content).contains(expected), "{} lacks {expected}", error_of(content));
    }
    assert!(read(format!("(version: 1, routes: {}", "[".repeat(100_000))).is_err());
    assert!(read(format!("[{{\"dst\": \"default\", \"x\": {}", "[".repeat(100_000))).is_err());
}

#[test]
fn skipping_bad_lines_names_each() {
    let loaded = load_with(
        b"10/8 A\n10.300/16 B\n11/8 C",
        &ReadOptions { skip_bad: true, ..ReadOptions::default() },
    )
    .unwrap();
    assert_eq!(listing(&loaded.document.tables[0]), "10.0.0.0/8 A; 11.0.0.0/8 C");
    assert_eq!(
        (loaded.document.remarks[0].line, loaded.not_kept),
        (Some(2), vec!["skipped lines"])
    );
}

#[test]
fn no_cell_is_a_formula() {
    let document = Document::from(Table::from_iter([(p("10/8"), "=1+1"), (p("11/8"), "'@x")]));
    assert_eq!(
        written(&document, OutputFormat::Csv, None),
        b"prefix,next_hop\n10.0.0.0/8,'=1+1\n11.0.0.0/8,''@x\n"
    );
}

#[test]
fn version_1_files_open_whole() {
    for file in [VERSION_1_RON, VERSION_1_PACKED] {
        let document = read(file).unwrap();
        assert_eq!(
            str::from_utf8(&written(&document, OutputFormat::Ron, None)),
            str::from_utf8(VERSION_1_RON)
        );
        assert_eq!(
            listing(&document.tables[0]),
            "10.0.0.0/8 192.0.2.1 dev eth0; 10.1.0.4/30 B; 10.1.0.8/31 B; 172.16.0.0/12; 2001:db8::/32 drop"
        );
    }
}

#[test]
fn a_cut_or_altered_packed_file_is_refused() {
    for at in packed::MAGIC.len()..VERSION_1_PACKED.len() {
        let mut altered = VERSION_1_PACKED.to_vec();
        altered[at] ^= 4;
        assert!(
            error_of(altered).contains("cut off or altered")
                && error_of(&VERSION_1_PACKED[..at]).contains("cut off or altered")
        );
    }
}

#[test]
fn a_packed_prefix_takes_its_notch_code_and_no_more() {
    let size = |family, count: u128| {
        let table: Table =
            (0..count).map(|n| (crate::table::Prefix::new(family, n << 110, 18), "A")).collect();
        written(&table.into(), OutputFormat::Packed, None).len()
    };
    assert_eq!(
        crate::table::Family::BOTH.map(|family| size(family, 900) - size(family, 100)),
        [33 * 100, 129 * 100]
    );
}

#[test]
fn updates_are_read_in_every_spelling() {
    let updates = |content: &str| {
        let source = Source::Memory { name: "updates".into(), content: content.as_bytes().into() };
        let spell = |update: &Update| {
            format!("{} {}", update.prefix, update.label.as_deref().unwrap_or("-"))
        };
        read_updates(&source, &ReadOptions::default(), &Table::default())
            .map(|(found, _)| found.iter().map(spell).collect::<Vec<_>>())
            .map_err(|e| e.to_string())
    };
    let expected = Ok(vec!["10.0.0.0/8 192.0.2.1".to_owned(), "10.0.0.0/8 -".to_owned()]);
    for (announce, withdraw) in
        [("A ", "W "), ("announce ", "Withdraw "), ("add ", "del "), ("+", "-")]
    {
        assert_eq!(
            updates(&format!("{announce}10/8 192.0.2.1\n# then\n{withdraw}10/8\n")),
            expected
        );
    }
    assert_eq!(
        updates(
            "BGP4MP|1|A|192.0.2.1|1|10.0.0.0/8|1|IGP|192.0.2.1|0|0||NAG||\nBGP4MP|2|STATE|192.0.2.1|1|3|2\nBGP4MP|2|W|192.0.2.1|1|10.0.0.0/8\n"
        ),
        expected
    );
    let announcement = [&[0, 0, 0, 7, 0x40, 3, 4, 192, 0, 2, 1][..], &[8, 10]].concat();
    let dump = [mrt_update(&announcement), mrt_update(&[0, 2, 8, 10, 0, 0])].concat();
    let source = Source::Memory { name: "updates".into(), content: dump.into() };
    let labels: Vec<_> = read_updates(&source, &ReadOptions::default(), &Table::default())
        .unwrap()
        .0
        .into_iter()
        .map(|u| (u.prefix, u.label))
        .collect();
    assert_eq!(labels, [(p("10/8"), Some("192.0.2.1".into())), (p("10/8"), None)]);
    assert!(
        updates("A 10/8 X\nX 10/8").unwrap_err().starts_with("updates:2: 'X 10/8' is no update")
    );
}

fn mrt_record(kind: u8, subtype: u8, body: &[u8]) -> Vec<u8> {
    [&[0x60, 0, 0, 0, 0, kind, 0, subtype][..], &(body.len() as u32).to_be_bytes(), body].concat()
}

fn mrt_update(update: &[u8]) -> Vec<u8> {
    let peering = [0, 1, 0, 2, 0, 0, 0, 1, 192, 0, 2, 1, 192, 0, 2, 2];
    mrt_record(
        16,
        1,
        &[&peering[..], &[0xff; 16], &[0, 19 + update.len() as u8, 2], update].concat(),
    )
}

/// Two peers. The second has both prefixes, and for 11/8 two paths.
fn mrt_dump() -> Vec<u8> {
    let peer = |n: u8| [0, 0, 0, 0, n, 192, 0, 2, n, 0, n];
    let entry = |peer: u8, path_id: &[u8], hop: u8| {
        [&[0, peer, 0, 0, 0, 0], path_id, &[0, 7, 0x40, 3, 4, 192, 0, 2, hop]].concat()
    };
    [
        mrt_record(13, 1, &[&[0, 0, 0, 9, 0, 0, 0, 2][..], &peer(1), &peer(2)].concat()),
        mrt_record(
            13,
            2,
            &[&[0, 0, 0, 0, 8, 10, 0, 2][..], &entry(0, &[], 11), &entry(1, &[], 21)].concat(),
        ),
        mrt_record(
            13,
            8,
            &[
                &[0, 0, 0, 1, 8, 11, 0, 2][..],
                &entry(1, &[0, 0, 0, 1], 22),
                &entry(1, &[0, 0, 0, 2], 23),
            ]
            .concat(),
        ),
    ]
    .concat()
}

#[test]
fn a_dump_opens_at_its_fullest_peer_or_the_named_one() {
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(&mrt_dump()).unwrap();
    for dump in [mrt_dump(), gzip(&mrt_dump()), bzip2.finish().unwrap()] {
        let Loaded { document, other_peers, .. } =
            load_with(&dump, &ReadOptions::default()).unwrap();
        let table = &document.tables[0];
        assert_eq!(
            (table.name(), listing(table).as_str()),
            ("192.0.2.2", "10.0.0.0/8 192.0.2.21; 11.0.0.0/8 192.0.2.22")
        );
        assert_eq!(
            (table.total(|tally| tally.standbys), other_peers),
            (1, vec![("192.0.2.1".to_owned(), 1)])
        );
    }
    let of_peer = |name: &str| {
        load_with(&mrt_dump(), &ReadOptions { table: Some(name.into()), ..ReadOptions::default() })
    };
    assert_eq!(listing(&of_peer("192.0.2.1").unwrap().document.tables[0]), "10.0.0.0/8 192.0.2.11");
    assert!(
        of_peer("192.0.2.9")
            .unwrap_err()
            .to_string()
            .ends_with("the peers are 192.0.2.2, 192.0.2.1")
    );
    assert!(error_of(&mrt_dump()[..mrt_dump().len() - 3]).contains("MRT record 3 is cut off"));
}

#[test]
fn no_mangled_file_panics() {
    let (mut rng, document) = (fastrand::Rng::with_seed(1), read(VERSION_1_RON).unwrap());
    let examples = [
        include_bytes!("../../tables/ranges.txt").to_vec(),
        include_bytes!("../../tables/exercise-16bit.txt").to_vec(),
        mrt_dump(),
    ];
    for content in
        OUTPUTS.map(|format| written(&document, format, None)).into_iter().chain(examples)
    {
        survives_mangling(&content, &mut rng);
    }
}

/// Labels made to be mistaken for syntax, for another format, or for something to run.
fn label() -> impl Strategy<Value = String> {
    let words = [
        "via",
        "dev eth0",
        "192.0.2.1",
        "255.0.0.0",
        "to",
        "-",
        "1",
        "0",
        "#",
        ",",
        ";",
        "|",
        "\"",
        "'",
        "=",
        "\\",
        "\t",
        "\n",
        "\x1b[2J",
        "\u{9b}",
        "\u{a0}",
        "é漢",
        "[BGP/170]",
        "metric 5",
        "U",
        "11.0.0.0/8",
        "link#1",
        "--More--",
        "dst-address=",
        "ubest",
    ];
    let joined = (
        prop::collection::vec(prop::sample::select(words.to_vec()), 0..5),
        prop::sample::select(vec![" ", ""]),
    );
    joined.prop_map(|(words, glue)| words.join(glue))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_writer_round_trips(routes in prop::collection::vec((prop_oneof![family().prop_flat_map(prefix), Just(p("10/8"))], label()), 0..5), in_bits: bool) {
        let document = Document::from(Table::from_iter(routes));
        for format in OUTPUTS {
            let bytes = written(&document, format, in_bits.then_some(Notation::Bits));
            let shown = String::from_utf8_lossy(&bytes).into_owned();
            let again = read(bytes).map_err(|error| TestCaseError::fail(format!("{error}\n{shown}")))?;
            prop_assert_eq!(contents(&again.tables[0]), contents(&document.tables[0]), "{}", shown);
            prop_assert_eq!(again.warnings().next(), document.tables[0].is_empty().then(|| "it holds no routes".into()), "{}", shown);
            prop_assert!(format == OutputFormat::Packed || !shown.replace('\n', "").contains(crate::text::is_unsafe), "{:?}", shown);
        }
    }

    #[test]
    fn ranges_survive_every_writer(rows in prop::collection::vec((0..16u8, 0..16u8, hop()), 0..5)) {
        let text: String = rows.iter().map(|(a, b, hop)| format!("{:04b} - {:04b} {hop}\n", a.min(b), a.max(b))).collect();
        let Ok(document) = read(text) else { return Ok(()) };
        for address in every_address(4) {
            let holds = |(a, b, _): &&(u8, u8, &str)| (*a.min(b)..=*a.max(b)).contains(&((address.first() >> 124) as u8));
            let narrowest = rows.iter().rev().filter(holds).min_by_key(|(a, b, _)| a.abs_diff(*b));
            prop_assert_eq!(document.tables[0].lookup(address).map(|found| found.1), narrowest.map(|row| row.2));
        }
        for format in OUTPUTS {
            let again = read(written(&document, format, None)).unwrap();
            prop_assert!(again.tables[0].forwards_like(&document.tables[0]));
            if matches!(format, OutputFormat::Ron | OutputFormat::Packed) {
                prop_assert_eq!(contents(&again.tables[0]), contents(&document.tables[0]));
            }
        }
    }
}
