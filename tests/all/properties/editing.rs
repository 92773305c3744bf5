use elkweri::{Document, Element, Markup};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::check;
use crate::support::{saved, xml};

const NAMES: [&str; 6] = ["a", "b", "{urn:a}a", "{urn:b}b", "{urn:a}c", "not a name"];
const TEXTS: [&str; 6] = ["", "x", " y ", "<&>\"'", "]]>\r\n\t", "é😀"];

/// ElementTree's element, by numbers into one list.
#[derive(Clone, Default)]
struct Model {
    tag: String,
    attributes: Vec<(String, String)>,
    text: String,
    tail: String,
    children: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Edit {
    Create,
    SubElement,
    SetTag,
    Set,
    RemoveAttribute,
    Declare,
    SetText,
    SetTail,
    Append,
    Insert,
    Replace,
    Remove,
    Clear,
    Copy,
}

type Step = (Edit, [usize; 3], &'static str, &'static str);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    use Edit::*;
    let edits = [
        Create,
        SubElement,
        SubElement,
        SubElement,
        SetTag,
        Set,
        RemoveAttribute,
        Declare,
        SetText,
        SetTail,
        Append,
        Insert,
        Replace,
        Remove,
        Clear,
        Copy,
    ];
    vec((select(edits.to_vec()), any::<[usize; 3]>(), select(NAMES.to_vec()), select(TEXTS.to_vec())), 0..40)
}

struct Twins<'d> {
    real: Vec<Element<'d>>,
    model: Vec<Model>,
}

impl<'d> Twins<'d> {
    fn holds(&self, ancestor: usize, other: usize) -> bool {
        ancestor == other || self.model[ancestor].children.iter().any(|child| self.holds(*child, other))
    }

    fn detach(&mut self, child: usize) {
        self.model.iter_mut().for_each(|parent| parent.children.retain(|own| *own != child));
    }

    fn add(&mut self, real: Element<'d>, model: Model) -> usize {
        self.real.push(real);
        self.model.push(model);
        self.real.len() - 1
    }

    fn add_copy(&mut self, real: Element<'d>, of: usize) -> usize {
        let children = real
            .children()
            .zip(self.model[of].children.clone())
            .map(|(real, of)| self.add_copy(real, of))
            .collect();
        self.add(real, Model { children, ..self.model[of].clone() })
    }

    /// Whether the edit succeeded, and whether the model says that it should.
    fn apply(&mut self, (edit, picks, name, text): Step) -> (bool, bool) {
        let [one, other, _] = picks.map(|pick| pick % self.real.len());
        let (element, argument, is_name) = (self.real[one], self.real[other], !name.contains(' '));
        let children = self.model[one].children.clone();
        let (index, can_move) = (picks[2] % (children.len() + 2), other != 0 && !self.holds(other, one));
        let child = children.get(index).copied();
        let fresh = Model { tag: name.to_owned(), ..Model::default() };
        let (result, allowed) = match edit {
            Edit::Create => {
                (element.document().create_element(name).map(|new| _ = self.add(new, fresh)), is_name)
            }
            Edit::SubElement => (element.sub_element(name).map(|new| _ = self.add(new, fresh)), is_name),
            Edit::SetTag => (element.set_tag(name), is_name),
            Edit::Set => (element.set(name, text), is_name),
            Edit::RemoveAttribute => {
                element.remove_attribute(name);
                (Ok(()), true)
            }
            Edit::Declare => {
                (element.set(["xmlns:p", "xmlns:ns0"][index % 2], ["urn:a", "urn:b"][other % 2]), true)
            }
            Edit::SetText => (element.set_text(text), true),
            Edit::SetTail => (element.set_tail(text), one != 0 || text.is_empty()),
            Edit::Append => (element.append(argument), can_move),
            Edit::Insert => (
                element.insert(index, argument),
                can_move && index <= children.iter().filter(|own| **own != other).count(),
            ),
            Edit::Replace => {
                (element.replace(self.real[child.unwrap_or(0)], argument), can_move && child.is_some())
            }
            Edit::Remove => (element.remove(self.real[child.unwrap_or(0)]), child.is_some()),
            Edit::Clear => {
                element.clear();
                (Ok(()), true)
            }
            Edit::Copy => {
                self.add_copy(element.copy(), one);
                (Ok(()), true)
            }
        };
        if allowed && result.is_ok() {
            self.model_edit(edit, [one, other, index], child, name, text);
        }
        (result.is_ok(), allowed)
    }

    fn model_edit(
        &mut self,
        edit: Edit,
        [one, other, index]: [usize; 3],
        child: Option<usize>,
        name: &str,
        text: &str,
    ) {
        if matches!(edit, Edit::Append | Edit::Insert)
            || matches!(edit, Edit::Replace) && child != Some(other)
        {
            self.detach(other);
        }
        let newest = self.model.len() - 1;
        let own = &mut self.model[one];
        match edit {
            Edit::Create | Edit::Copy | Edit::Declare => {}
            Edit::SubElement => own.children.push(newest),
            Edit::SetTag => own.tag = name.to_owned(),
            Edit::Set => match own.attributes.iter_mut().find(|(known, _)| known == name) {
                Some((_, value)) => *value = text.to_owned(),
                None => own.attributes.push((name.to_owned(), text.to_owned())),
            },
            Edit::RemoveAttribute => own.attributes.retain(|(known, _)| known != name),
            Edit::SetText => own.text = text.to_owned(),
            Edit::SetTail => own.tail = text.to_owned(),
            Edit::Append => own.children.push(other),
            Edit::Insert => own.children.insert(index, other),
            Edit::Replace => {
                own.children.iter_mut().filter(|own| Some(**own) == child).for_each(|own| *own = other)
            }
            Edit::Remove => own.children.retain(|own| Some(*own) != child),
            Edit::Clear => *own = Model { tag: own.tag.clone(), ..Model::default() },
        }
    }

    fn outline(&self, of: usize) -> String {
        let Model { tag, attributes, text, tail, children } = &self.model[of];
        format!(
            "{tag}{attributes:?}{text:?}({}){tail:?}",
            children.iter().map(|child| self.outline(*child)).collect::<String>()
        )
    }
}

fn outline(element: Element<'_>) -> String {
    let (attributes, [text, tail]) = (
        element.items().collect::<Vec<_>>(),
        [element.text(), element.tail()].map(Option::unwrap_or_default),
    );
    format!(
        "{}{attributes:?}{text:?}({}){tail:?}",
        element.tag(),
        element.children().map(outline).collect::<String>()
    )
}

fn twins(document: &Document) -> Twins<'_> {
    Twins { real: vec![document.root()], model: vec![Model { tag: "root".to_owned(), ..Model::default() }] }
}

#[test]
fn edits_agree_with_a_model_and_queries_see_them() {
    check(steps(), |steps| {
        let document = Document::new(Markup::Xml, "root").unwrap();
        let mut twins = twins(&document);
        for step in steps {
            let (succeeded, allowed) = twins.apply(step);
            prop_assert_eq!(succeeded, allowed, "{:?}", step);
            for (number, element) in twins.real.iter().enumerate() {
                prop_assert_eq!(outline(*element), twins.outline(number), "{:?}", step);
            }
            let element = twins.real[step.1[0] % twins.real.len()];
            prop_assert_eq!(element.findall(".//*").unwrap(), element.iter().skip(1).collect::<Vec<_>>());
        }
        Ok(())
    });
}

#[test]
fn xml_that_is_written_and_read_again_is_the_same_tree() {
    check(steps(), |steps| {
        let document = Document::new(Markup::Xml, "root").unwrap();
        let mut twins = twins(&document);
        for step in steps {
            twins.apply(step);
            // Reading it back first gives later edits prefixes and declarations to get wrong.
            let reread = xml(&document.to_xml().unwrap());
            prop_assert_eq!(outline(reread.root()), outline(document.root()));
            if let (Edit::Copy, Some(child)) = (step.0, reread.root().child(0)) {
                let imported = document.import(child).unwrap();
                let number = twins.add_copy(imported, twins.model[0].children[0]);
                twins.apply((Edit::Append, [step.1[1], number, 0], "a", ""));
            }
        }
        Ok(())
    });
}

#[test]
fn any_edits_to_a_file_are_saved_and_read_again_as_the_edited_tree() {
    const SOURCE: &str = "<!DOCTYPE a [<!ENTITY in '<b>1</b>2'><!ENTITY out SYSTEM 'o'><!ENTITY t 'x'>]>\r\n\
        <a xmlns:p='urn:a' b = '&t;\r\n'>\r\n <p:a p:c='1' />]]<!--c-->&#62;<b xmlns='urn:b'><![CDATA[<]]>&in;<a xmlns=''\
        ></a ></b>&out;<?i d?><a>&in;&out;</a></a>";
    check(steps(), |steps| {
        let document = xml(SOURCE);
        let real: Vec<_> = document.root().iter().collect();
        let number = |element| real.iter().position(|known| *known == element).unwrap();
        let model = |element| Model {
            children: Element::children(element).map(number).collect(),
            ..Model::default()
        };
        let mut twins = Twins { model: real.iter().copied().map(model).collect(), real: real.clone() };
        for step in steps {
            twins.apply(step);
            prop_assert_eq!(outline(xml(&saved(&document)).root()), outline(document.root()));
        }
        Ok(())
    });
}

#[test]
fn in_any_encoding_a_saved_file_reads_back_as_the_tree_or_the_save_is_refused() {
    const BODY: &str = "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY in '<p:b>1</p:b>'><!ATTLIST b d CDATA 'x'>]>\
        <a xmlns:q='urn:b'>\n <!--c-->\n <b xmlns:p='urn:a' u='&far;/x'>one &far; two<a>&in;</a></b> three <?i?>\n \
        <a xmlns='urn:b' t='q:v'>&far;<b/>four &far;</a></a>";
    let labels = select(vec!["UTF-8", "Shift_JIS", "EUC-JP", "ISO-8859-1", "IBM850", "x-unknown"]);
    let saves = std::cell::Cell::new(0);
    check((steps(), labels, select(vec!["¥‾−", "é", "x"])), |(steps, label, letters)| {
        let loader = elkweri::Loader::new();
        let document =
            loader.decode(format!("<?xml version='1.0' encoding='{label}'?>{BODY}").as_bytes()).unwrap();
        let real: Vec<_> = document.root().iter().collect();
        let number = |element| real.iter().position(|known| *known == element).unwrap();
        let model = |element| Model {
            children: Element::children(element).map(number).collect(),
            ..Model::default()
        };
        let mut twins = Twins { model: real.iter().copied().map(model).collect(), real: real.clone() };
        document.root().set("letters", letters).unwrap();
        for step in steps {
            twins.apply(step);
            let mut bytes = Vec::new();
            if document.write_to(&mut bytes).is_ok() {
                saves.set(saves.get() + 1);
                let reread = loader.decode(&bytes).unwrap();
                // A new `b` takes the doctype's default.
                let [ours, theirs] = [&document, &reread]
                    .map(|own| outline(own.root()).replace(r#"("d", "x")"#, "").replace(", ", ""));
                prop_assert_eq!(ours, theirs);
            }
        }
        Ok(())
    });
    assert!(saves.get() > 100);
}
