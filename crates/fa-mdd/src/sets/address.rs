//! The spellings of addresses, blocks and ranges.
//!
//! The standard library reads a single address, strictly and without looking up any name. This
//! module adds prefixes, netmasks and ranges, and works out what is wrong with what is refused.

use std::net::{IpAddr, Ipv4Addr};

use super::{IpRange, SyntaxError};

const FORMS: &str = "write an address, ADDRESS/LENGTH or FIRST-LAST, one a line";

/// What one line of a list of addresses stands for.
pub(super) struct Entry {
    pub(super) range: IpRange,
    /// Whether host bits under a prefix had to be cleared.
    pub(super) masked: bool,
}

/// Reads an entry without spaces around it. Either end of a range may be a block.
pub(super) fn entry(text: &str) -> Result<Entry, SyntaxError> {
    let Some((left, right)) = text.split_once('-').filter(|_| !is_name(text)) else {
        return block(text);
    };
    let (left, right) = (left.trim_end(), right.trim_start());
    if left.is_empty() || right.bytes().all(|byte| byte.is_ascii_digit()) {
        let help = "write both ends in full, as in 192.0.2.1-192.0.2.9";
        return Err(SyntaxError::new(text, "is not a range between two addresses", help));
    }
    let (left, right) = (block(left)?, block(right)?);
    let (first, last) = (left.range.first(), right.range.last());
    match IpRange::new(first, last) {
        Some(range) => Ok(Entry { range, masked: left.masked || right.masked }),
        None if first.is_ipv4() == last.is_ipv4() => Err(backwards(text)),
        None => {
            Err(SyntaxError::new(text, "mixes IPv4 and IPv6", "give each family its own range"))
        }
    }
}

pub(super) fn backwards(text: &str) -> SyntaxError {
    SyntaxError::new(text, "ends before it starts", "put the lower end first")
}

fn block(text: &str) -> Result<Entry, SyntaxError> {
    let (base, rest) = text.split_at(text.find(['/', ' ', '\t']).unwrap_or(text.len()));
    let base = base.parse::<IpAddr>().map_err(|_| diagnose(base, text))?;
    let rest = rest.trim_start();
    let length = match rest.strip_prefix('/').map(str::trim_start) {
        None if rest.is_empty() => return Ok(Entry { range: base.into(), masked: false }),
        Some(length) if length.contains([' ', '\t', ',']) => return Err(extra_text(text)),
        Some(length) if base.is_ipv4() && length.contains('.') => netmask(length)?,
        Some(length) => (length.parse().ok())
            .filter(|&bits| !length.starts_with('+') && IpRange::block(base, bits).is_some())
            .ok_or_else(|| bad_length(length, base))?,
        // Routers put a space before the netmask.
        None if base.is_ipv4() && rest.starts_with("255.") => netmask(rest)?,
        None => return Err(extra_text(text)),
    };
    let range = IpRange::block(base, length).expect("the length was checked");
    Ok(Entry { range, masked: range.first() != base })
}

fn netmask(text: &str) -> Result<u8, SyntaxError> {
    let mask = text.parse::<Ipv4Addr>().map(Ipv4Addr::to_bits);
    match mask {
        Ok(mask) if mask.leading_ones() == mask.count_ones() => Ok(mask.count_ones() as u8),
        _ => {
            let help = "a netmask is ones, then zeros, as in 255.255.255.0; invert a wildcard mask";
            Err(SyntaxError::new(text, "is not a netmask", help))
        }
    }
}

fn bad_length(text: &str, base: IpAddr) -> SyntaxError {
    let (family, help) = match base {
        IpAddr::V4(_) => ("IPv4", "write a length from 0 to 32 after the `/`"),
        IpAddr::V6(_) => ("IPv6", "write a length from 0 to 128 after the `/`"),
    };
    SyntaxError::new(text, format_args!("is not the length of an {family} prefix"), help)
}

fn extra_text(text: &str) -> SyntaxError {
    let help = match text.contains(',') {
        true => "keep only the column of addresses, as with `cut -d, -f1`",
        false => "keep one entry a line, and start a comment with `#` or `;`",
    };
    SyntaxError::new(text, "has more than an address", help)
}

/// Whether `text` could be a host name.
fn is_name(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        && text.rsplit('.').next().is_some_and(|end| end.starts_with(char::is_alphabetic))
}

/// Why `base`, the start of `whole`, is not an address.
#[cold]
fn diagnose(base: &str, whole: &str) -> SyntaxError {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let octets = base.rsplit(':').next().unwrap_or(base).split('.');
    let before =
        |mark: char| base.split_once(mark).and_then(|(head, _)| head.parse::<IpAddr>().ok());
    let (complaint, help) = if octets.clone().count() == 4 && octets.clone().all(is_number) {
        if octets.clone().any(|octet| octet.len() > 1 && octet.starts_with('0')) {
            (
                "is ambiguous: an octet with a leading zero is octal to some programs and \
                 decimal to others",
                "write each octet in decimal, without leading zeros",
            )
        } else if octets.clone().any(|octet| octet.parse::<u8>().is_err()) {
            ("has an octet above 255", "each of the four numbers goes from 0 to 255")
        } else {
            ("is not an IPv6 address", FORMS)
        }
    } else if before(',').is_some() {
        return extra_text(whole);
    } else if before(':').is_some() {
        ("has a port", "write the address alone")
    } else if before('%').is_some() {
        ("has a zone", "write the address alone")
    } else if base.contains('.') && base.split('.').all(is_number) {
        ("does not have four octets", "write all four, as in 10.0.0.0/8")
    } else if is_name(whole) && whole.contains('.') {
        ("is not an address, and host names are never looked up", "write the host's addresses")
    } else {
        ("is not an IPv4 or IPv6 address", FORMS)
    };
    SyntaxError::new(whole, complaint, help)
}
