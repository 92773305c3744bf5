//! The native methods of `dev.elkweri.Core`. All text crosses in arrays, since JNI's own strings mangle NUL and emoji.

// SAFETY: the JVM finds a native method by its unmangled name. Each name here starts with
// `Java_dev_elkweri_Core_`, so it can clash with no other symbol. Nothing else in this file is unsafe.
#![expect(unsafe_code, reason = "JNI needs `no_mangle`")]

use std::collections::BTreeMap;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;

use elkweri::upkeep::{Browser, Watch};
use elkweri::{Interface, bridge};
use jni::JNIEnv;
use jni::objects::{JByteArray, JCharArray, JClass, JObject, JValue};
use jni::sys::{jboolean, jlong};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One for each thread of tests, by its number.
static WATCHES: Mutex<BTreeMap<jlong, Watch>> = Mutex::new(BTreeMap::new());

/// Gives the work's text, or throws. A panic must not unwind into the JVM.
fn guarded<'j>(env: &mut JNIEnv<'j>, work: impl FnOnce(&mut JNIEnv<'j>) -> Result<String>) -> JByteArray<'j> {
    let outcome = catch_unwind(AssertUnwindSafe(|| work(env))).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("a fault in elkweri itself: {}", message.unwrap_or("a panic")).into())
    });
    outcome.and_then(|text| Ok(env.byte_array_from_slice(text.as_bytes())?)).unwrap_or_else(|error| {
        if !env.exception_check().unwrap_or(true) {
            // If even this fails, the caller gets null, and throws by itself.
            let _ = env.throw_new("java/lang/IllegalStateException", error.to_string());
        }
        JByteArray::default()
    })
}

fn text(env: &JNIEnv<'_>, bytes: &JByteArray<'_>) -> Result<String> {
    Ok(String::from_utf8(env.convert_byte_array(bytes)?)?)
}

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_call<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    request: JByteArray<'j>,
    source: JByteArray<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        Ok(bridge::call(&text(env, &request)?, &env.convert_byte_array(source)?, Interface::Java))
    })
}

/// The same, with a page's text as the source. Java's own conversion to UTF-8 would be a fifth of the whole job.
#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_callWithText<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    request: JByteArray<'j>,
    source: JCharArray<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let mut units = vec![0; env.get_array_length(&source)? as usize];
        env.get_char_array_region(&source, 0, &mut units)?;
        let (mut rest, mut bytes) = (&units[..], Vec::with_capacity(units.len() + units.len() / 8));
        let mut piece = [0; 8192];
        while !rest.is_empty() {
            let (read, written) = encoding_rs::mem::convert_utf16_to_utf8_partial(rest, &mut piece);
            bytes.extend_from_slice(&piece[..written]);
            rest = &rest[read..];
        }
        Ok(bridge::call(&text(env, &request)?, &bytes, Interface::Java))
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_run<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    arguments: JByteArray<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let arguments: Vec<String> = serde_json::from_str(&text(env, &arguments)?)?;
        Ok(elkweri::cli::run(["elkweri".to_owned()].into_iter().chain(arguments).map(Into::into)).to_string())
    })
}

/// A `Core.Browser`.
struct Driver<'a, 'j>(&'a mut JNIEnv<'j>, &'a JObject<'j>);

impl Driver<'_, '_> {
    /// The empty script asks for a screenshot.
    fn ask(&mut self, search: u64, script: &str) -> Option<String> {
        let Self(env, browser) = self;
        if env.exception_check().ok()? {
            return None;
        }
        let ask = |env: &mut JNIEnv<'_>| -> jni::errors::Result<Vec<u8>> {
            let script = env.byte_array_from_slice(script.as_bytes())?;
            let reply = env.call_method(
                browser,
                "ask",
                "(J[B)[B",
                &[JValue::Long(search as jlong), JValue::Object(&script)],
            )?;
            env.convert_byte_array(JByteArray::from(reply.l()?))
        };
        String::from_utf8(env.with_local_frame(4, ask).ok()?).ok()
    }
}

impl Browser for Driver<'_, '_> {
    fn execute(&mut self, search: u64, script: &str) -> Option<String> {
        self.ask(search, script)
    }

    fn screenshot(&mut self, search: u64) -> Option<String> {
        self.ask(search, "")
    }
}

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_hear<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    watch: jlong,
    root: JByteArray<'j>,
    run: jlong,
    heals: jboolean,
    event: JByteArray<'j>,
    browser: JObject<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let (root, event) = (text(env, &root)?, text(env, &event)?);
        // It is taken out meanwhile, so that other threads' tests need not wait for this one's browser.
        let known = WATCHES.lock()?.remove(&watch);
        let mut own =
            known.unwrap_or_else(|| Watch::new(Path::new(&root), run as u64, heals != 0, Interface::Java));
        let answer = own.hear(&event, &mut Driver(env, &browser));
        WATCHES.lock()?.insert(watch, own);
        Ok(answer?)
    })
}
