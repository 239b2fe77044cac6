//! Between the paths of files and their URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

/// What may stand nowhere in a URI, though some editors leave it in.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn escaped(uri: &str) -> String {
    percent_encode(uri.as_bytes(), FORBIDDEN).to_string()
}

/// One spelling for each file, even if only its folder exists yet.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path)
}

/// The file that a `file:` URI names.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    Some(match uri.authority().map_or("", |authority| authority.as_str()) {
        "" | "localhost" if cfg!(windows) => path.trim_start_matches('/').into(),
        "" | "localhost" => path.as_ref().into(),
        host => format!("//{host}{path}").into(),
    })
}

/// The URI of a file. For an open one, prefer [the client's spelling](super::OpenDocument::uri).
pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    let mut path = std::path::absolute(path).ok()?.into_os_string().into_string().ok()?;
    if cfg!(windows) {
        path = path.trim_start_matches(r"\\?\").replace('\\', "/");
    }
    let root = if path.starts_with('/') { "" } else { "/" };
    format!("file://{root}{}", percent_encode(path.as_bytes(), ESCAPED_IN_PATHS)).parse().ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri_however_that_is_escaped() {
        let path = Path::new("/a b/é[1]#?%.x");
        let uri = from_path(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/%C3%A9%5B1%5D%23%3F%25.x");
        for spelling in [uri.as_str(), "file://localhost/a b/é[1]%23%3f%25.x"] {
            assert_eq!(to_path(&escaped(spelling).parse().unwrap()).as_deref(), Some(path));
        }
        assert_eq!(to_path(&"untitled:Untitled-1".parse().unwrap()), None);
    }
}
