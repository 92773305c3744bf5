//! The native methods of `dev.elkweri.Core`. All text crosses in arrays, since JNI's own strings mangle NUL and emoji.

// SAFETY: the JVM finds a native method by its unmangled name. Each name here starts with
// `Java_dev_elkweri_Core_`, so it can clash with no other symbol. Nothing else in this file is unsafe.
#![expect(unsafe_code, reason = "JNI needs `no_mangle`")]

use std::collections::BTreeMap;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use elkweri::upkeep::Watch;
use elkweri::{Interface, bridge};
use jni::JNIEnv;
use jni::objects::{JByteArray, JCharArray, JClass};
use jni::sys::{jboolean, jlong};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One for each thread of tests, by its number. Each has its own lock, so that no thread waits for another's work.
static WATCHES: Mutex<BTreeMap<jlong, Arc<Mutex<Watch>>>> = Mutex::new(BTreeMap::new());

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

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_startWatch<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    number: jlong,
    root: JByteArray<'j>,
    run: jlong,
    heals: jboolean,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let watch = Watch::new(Path::new(&text(env, &root)?), run as u64, heals != 0, Interface::Java);
        WATCHES.lock()?.insert(number, Arc::new(watch.into()));
        Ok(String::new())
    })
}

fn with_watch(number: jlong, work: impl FnOnce(&mut Watch) -> elkweri::Result<String>) -> Result<String> {
    let watch = WATCHES.lock()?.get(&number).cloned().ok_or("no such watch has been started")?;
    let mut watch = watch.lock().unwrap_or_else(PoisonError::into_inner);
    Ok(work(&mut watch)?)
}

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_tell<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    number: jlong,
    event: JByteArray<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let event = text(env, &event)?;
        with_watch(number, |watch| watch.tell(&event))
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_dev_elkweri_Core_resume<'j>(
    mut env: JNIEnv<'j>,
    _: JClass<'j>,
    number: jlong,
    reply: JByteArray<'j>,
) -> JByteArray<'j> {
    guarded(&mut env, |env| {
        let reply = text(env, &reply)?;
        with_watch(number, |watch| watch.resume(&reply))
    })
}
