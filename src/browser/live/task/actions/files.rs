//! Gives a file field its files: by their paths, or through the page if the browser is on another machine.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::browser::conversation::ErrorCode;
use crate::browser::live::task::finder::Finder;
use crate::browser::live::task::stages::{Acted, Action, Delivery, Hand};
use crate::browser::live::task::tab::{Located, Tab};
use crate::browser::live::task::wire::{Fault, Stop, Try};

/// What `fileField` of `states.js` gives.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct FileField {
    /// The element's tag, if it is no file field after all.
    other: Option<String>,
    disabled: bool,
    multiple: bool,
    takes_folder: bool,
    has_files: bool,
    /// The `<input>`, which the locator may have found by its label.
    #[serde(skip)]
    element: String,
}

impl FileField {
    /// It is an error unless the field can take these paths now.
    pub(super) async fn of(target: &Located, paths: &[String], tab: &Tab) -> Try<Self> {
        let mut reply =
            tab.state("fileField(arguments[1][0])", std::slice::from_ref(&target.element)).await?;
        let field = Self { element: reply.elements.pop().unwrap_or_default(), ..reply.json()? };
        if let Some(tag) = &field.other {
            return Err(target.refusal(format!("is a <{tag}> that takes no files")).into());
        }
        if paths.len() > 1 && (field.takes_folder || !field.multiple) {
            return Err(target
                .refusal(format!("takes only one {}", if field.takes_folder { "folder" } else { "file" }))
                .into());
        }
        for path in paths {
            match (tab.is_folder(path).await?, field.takes_folder) {
                (true, false) => {
                    return Err(target.refusal(format!("takes files, and {path} is a folder")).into());
                }
                (false, true) => {
                    return Err(target.refusal(format!("takes a folder, and {path} is none")).into());
                }
                _ => {}
            }
        }
        if field.disabled { Err(Stop::wait(target.awaited("be enabled"))) } else { Ok(field) }
    }
}

pub(crate) struct Upload<'a> {
    pub paths: &'a [String],
}

impl Action for Upload<'_> {
    type Plan = FileField;
    type Receipt = ();

    async fn prepare(&self, finder: &mut Finder, target: &Located) -> Try<FileField> {
        FileField::of(target, self.paths, &finder.tab).await
    }

    async fn act(&self, hand: Hand<'_>, _: &Located, field: FileField) -> Acted<()> {
        give(hand, &field, self.paths).await
    }
}

pub(super) async fn give(hand: Hand<'_>, field: &FileField, paths: &[String]) -> Acted<()> {
    let element = std::slice::from_ref(&field.element);
    // A driver adds to the files that are there, and tells the page nothing of the same file again.
    if field.has_files || paths.is_empty() {
        let reply = hand.change("dropFiles", &json!(paths.is_empty()), element).await;
        if reply.error.is_some() {
            return hand.after_error(reply).await;
        }
    }
    if paths.is_empty() {
        return Ok(Delivery::Taken(()));
    }
    let reply = hand.send_keys(&field.element, paths.join("\n")).await;
    match reply.code() {
        None => Ok(Delivery::Taken(())),
        // The browser cannot see those paths.
        Some(ErrorCode::InvalidArgument) if !field.takes_folder => {
            let reply = hand.change("attach", &contents(paths, hand.tab).await?, element).await;
            if reply.error.is_some() { Err(Fault::of(reply)) } else { Ok(Delivery::Taken(())) }
        }
        // A page may replace the field as soon as it has its files, so not even a stale one is safe to try again.
        Some(_) => Err(Fault::of(reply)),
    }
}

/// Each file's name, its media type as a browser tells it from the name, and its Base64.
async fn contents(paths: &[String], tab: &Tab) -> Result<Value, Fault> {
    let mut files = Vec::new();
    for path in paths {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let media_type = mime_guess::from_path(name).first_raw().unwrap_or_default();
        files.push(json!([name, media_type, tab.read_file(path).await?]));
    }
    Ok(files.into())
}
