/** The pasted page, shown in a frame that runs no script and fetches nothing. */

/** These can open a connection that no content security policy stops, or leave the page. */
const REACHING = "link, meta, iframe, frame, object, embed, base";
const ADDRESSES = ["href", "src", "srcdoc", "data", "imagesrcset", "http-equiv"];
const MATCH = { outline: "2px solid #e8590c", outlineOffset: "-1px", boxShadow: "inset 0 0 0 100vmax #ffd43b55" };
const CHOSEN = { outline: "3px dashed #1c7ed6", outlineOffset: "1px" };

/** A form's fields hide its own properties, so these are read from the prototypes. */
const childrenOf = (element: Element): Element[] => [...Reflect.get(Element.prototype, "children", element)];
const parentOf = (element: Element): Element | null => Reflect.get(Node.prototype, "parentElement", element);

function disarm(element: Element): void {
  const drop = (name: string): void => Element.prototype.removeAttribute.call(element, name);
  if (Element.prototype.matches.call(element, REACHING)) ADDRESSES.forEach(drop);
  // A browser connects to a link's server as soon as the pointer is on it.
  for (const link of [...Reflect.get(Element.prototype, "attributes", element)]) {
    if (/(^|:)href$/.test(link.name) && !/^(#|data:)/.test(link.value)) link.value = "#";
  }
  drop("autofocus");
  const host = parentOf(element);
  if (element instanceof HTMLTemplateElement && /^(open|closed)$/i.test(element.getAttribute("shadowrootmode") ?? "")) {
    try {
      const shadow = Element.prototype.attachShadow.call(host, { mode: "open" });
      shadow.append(element.content);
      element.remove();
      [...shadow.children].forEach(disarm);
    } catch {
      // Its parent can have no shadow root, or has one. It stays a template.
    }
  }
  childrenOf(element).forEach(disarm);
}

/** The XPath of an element, by its place among its siblings. */
function pathOf(element: Element): string {
  const parent = parentOf(element);
  return parent ? `${pathOf(parent)}/*[${childrenOf(parent).indexOf(element) + 1}]` : "/*";
}

export class Preview {
  readonly #page: Document;
  #matches: Animation[] = [];
  #chosen: Animation[] = [];

  /** The frame has loaded. `choose` gets the XPath of an element that was clicked or reached by keyboard. */
  constructor(frame: HTMLIFrameElement, choose: (path: string) => void) {
    this.#page = frame.contentDocument!;
    const listener = (event: Event): void => {
      event.preventDefault();
      choose(pathOf(event.target as Element));
    };
    // A disabled control gets no click, but it does get the pointer.
    for (const type of ["click", "focusin", "pointerup"]) this.#page.addEventListener(type, listener, true);
  }

  show(html: string): void {
    // This parser leaves each shadow root as a template, so that a closed one can be disarmed too.
    const root = Reflect.get(Document.prototype, "documentElement", new DOMParser().parseFromString(html, "text/html"));
    disarm(root);
    Document.prototype.replaceChildren.call(this.#page);
    Document.prototype.append.call(this.#page, root);
  }

  /** The element at one of the core's paths. */
  #at(path: string, lists: Map<string, Element[]>): Element | undefined {
    const cut = path.lastIndexOf("/");
    const [, name, place] = /^\/(.*?)(?:\[(\d+)\])?$/.exec(path.slice(cut)) ?? [];
    const [above, key] = [path.slice(0, cut), `${path.slice(0, cut)}/${name}`];
    if (!lists.has(key)) {
      const host = above.replace(/\/#shadow-root$/, "");
      const parent = host ? this.#at(host, lists) : undefined;
      const inner = !parent ? [] : host === above ? childrenOf(parent) : [...(parent.shadowRoot?.children ?? [])];
      const children = host ? inner : [Reflect.get(Document.prototype, "documentElement", this.#page)];
      lists.set(
        key,
        children.filter((child) => name === "*" || Reflect.get(Element.prototype, "localName", child) === name),
      );
    }
    return lists.get(key)?.[Number(place ?? 1) - 1];
  }

  /** An animation styles an element without a change to its attributes, which the page's own rules may read. */
  #mark(paths: string[], style: Keyframe, old: Animation[]): Animation[] {
    old.forEach((animation) => animation.cancel());
    const lists = new Map<string, Element[]>();
    const elements = paths.flatMap((path) => this.#at(path, lists) ?? []);
    const view = this.#page.defaultView!;
    const box = elements[0]?.getBoundingClientRect();
    if (box && (box.bottom < 0 || box.top > view.innerHeight)) view.scrollBy(0, box.top - view.innerHeight / 3);
    return elements.map((element) => {
      const animation = element.animate([style, style], { fill: "forwards" });
      animation.persist();
      return animation;
    });
  }

  markMatches(paths: string[]): void {
    this.#matches = this.#mark(paths, MATCH, this.#matches);
  }

  markChosen(paths: string[]): void {
    this.#chosen = this.#mark(paths, CHOSEN, this.#chosen);
  }
}
