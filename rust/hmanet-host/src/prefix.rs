//! A gateway's prefixes, as users write them.

use std::net::Ipv4Addr;

use hmanet::parts::prefixes::MAX_PREFIXES;
use hmanet::{Addr, Subnet};

/// Reads a list such as `192.168.1.0/24, 172.16.0.0/12`. `default` is `0.0.0.0/0`, and an address
/// alone is one host. The error is a message for the user.
pub fn parse_list(text: &str) -> Result<Vec<Subnet>, String> {
    let words = text.split(|it: char| it.is_whitespace() || it == ',' || it == ';');
    let mut all =
        words.filter(|word| !word.is_empty()).map(parse).collect::<Result<Vec<_>, _>>()?;
    all.sort();
    all.dedup();
    match all.len() {
        ..=MAX_PREFIXES => Ok(all),
        count => Err(format!("a gateway has at most {MAX_PREFIXES} prefixes, not {count}")),
    }
}

fn parse(word: &str) -> Result<Subnet, String> {
    if word.eq_ignore_ascii_case("default") {
        return Ok(Subnet::of(Addr(0), 0));
    }
    let (address, length) = word.split_once('/').unwrap_or((word, "32"));
    let of_mask =
        |mask: u32| (mask.leading_ones() == mask.count_ones()).then_some(mask.leading_ones() as u8);
    let length =
        length.parse().ok().filter(|&bits| bits <= 32).or_else(|| of_mask(number(length)?));
    match number(address).zip(length) {
        Some((0, 32)) | None => Err(format!(
            "a gateway's prefix cannot be '{word}'; write it as 192.168.1.0/24, or as default"
        )),
        Some((address, length)) => Ok(Subnet::of(Addr(address), length)),
    }
}

fn number(dotted: &str) -> Option<u32> {
    dotted.parse::<Ipv4Addr>().ok().map(u32::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_are_read_as_people_write_them() {
        let read = parse_list(" Default,10.2.0.7/255.255.0.0;\t10.3.0.1 0.0.0.0/0 ").unwrap();
        assert_eq!(format!("{read:?}"), "[0.0.0.0/0, 10.2.0.0/16, 10.3.0.1/32]");
        assert_eq!(parse_list(""), Ok(Vec::new()));
    }

    #[test]
    fn what_is_no_prefix_is_named() {
        for word in ["10.1/16", "10.0.0.0/33", "10.0.0.0/255.0.255.0", "0.0.0.0", "true"] {
            assert!(parse_list(word).unwrap_err().contains(&format!("'{word}'")));
        }
        let many: String = (0..65).map(|it| format!("10.{it}.0.0/16 ")).collect();
        assert!(parse_list(&many).unwrap_err().contains("at most 64"));
    }
}
