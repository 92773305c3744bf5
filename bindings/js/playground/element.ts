/** The chosen element: its facts, its locators, and the ways to its parent and its children. */

import type { Translation } from "../src";
import type { TreeNode } from "./drawing";
import { button, copy, make, part, prose, row } from "./parts";
import type { Binding } from "./translations";
import { type Language, readWork } from "./work";

interface Offer {
  language: string;
  text: string;
  reason: string;
  locators: Translation["locators"];
}

export interface Described {
  number: number;
  tag: string;
  role: string | null;
  name: string;
  /** Why a plain locator would not find it. */
  caveat: string | null;
  offers: Offer[];
}

type TryOut = (language: Language, text: string) => void;

const MOST_CHILDREN = 8;
const HOW_TO_CHOOSE =
  "Click an element of the page to see locators for it. Or Tab into the page, move with the up and down arrows, and press Enter. " +
  "If the page hides or covers an element, tick Tree.";

export function showNoElement(): void {
  part("#element").replaceChildren(make("p", "hint", HOW_TO_CHOOSE));
  part("#relatives").replaceChildren();
}

function offerItem({ language, text, reason }: Offer, code: string, tryOut: TryOut): HTMLElement {
  const copier = button("Copy", (pressed) => copy(code, pressed));
  const trier = button("Try", () => tryOut(language === "elkweri" ? "parse" : (language as Language), text));
  const said = language === "playwright" ? `for Playwright, ${reason}` : reason;
  copier.setAttribute("aria-label", `Copy the locator ${said}`);
  trier.setAttribute("aria-label", `Try the locator ${said}`);
  return make("li", "", make("div", "", make("code", "", code), prose(said, "hint")), copier, trier);
}

export function showElement(element: Described, tryOut: TryOut): void {
  const binding = readWork().binding as Binding;
  const offers = element.offers.flatMap((offer) => {
    const code = offer.locators[binding];
    return code ? [offerItem(offer, code, tryOut)] : [];
  });
  const facts = [
    row("Tag", make("code", "", element.tag)),
    row("Role", element.role ?? "none"),
    row("Name", element.name || "none"),
  ];
  const caveat = element.caveat ? [make("div", "note warning", prose(`This element ${element.caveat}.`))] : [];
  part("#element").replaceChildren(
    make("dl", "", ...facts),
    ...caveat,
    make("h2", "", "Locators for it"),
    offers.length > 0 ? make("ul", "", ...offers) : prose("There is none in that language.", "hint"),
  );
}

export function showRelatives(nodes: TreeNode[], number: number, go: (relative: number) => void): void {
  const step = (relation: string, relative: number) => {
    const { name } = nodes[relative];
    const stepper = button(name, () => go(relative));
    stepper.setAttribute("aria-label", `${relation} ${name}`);
    return stepper;
  };
  const { parent } = nodes[number];
  const children = [...nodes.keys()].filter((other) => nodes[other].parent === number);
  const relatives = part("#relatives");
  relatives.replaceChildren();
  if (parent !== null) relatives.append("Parent", step("Parent", parent));
  if (children.length > 0) relatives.append(children.length === 1 ? "Child" : "Children");
  relatives.append(...children.slice(0, MOST_CHILDREN).map((child) => step("Child", child)));
  if (children.length > MOST_CHILDREN) relatives.append(`and ${children.length - MOST_CHILDREN} more in the tree`);
}
