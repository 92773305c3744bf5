/** Reads the user's source or file, and says what went wrong. */

import { ElkweriError, Page } from "../src";
import type { TreeNode } from "./drawing";
import { attempt, note, part } from "./parts";
import type { Work } from "./work";

export interface OpenedFile {
  bytes: Uint8Array;
  name: string;
}

export interface Read {
  page: Page;
  xml: boolean;
  nodes: TreeNode[];
  /** A file's content as text. */
  source: string | null;
  /** The user's choice that it was read with. */
  markup: Work["markup"];
}

/** The core sends each node as a row, which keeps a large page small. */
type Text = string | null;
type Row = [TreeNode["parent"], boolean, Text, string, TreeNode["attributes"], Text, Text, Text];
type Tree = Pick<Read, "xml" | "source"> & { nodes: Row[] };

function treeNode([parent, isShadowed, namespace, name, attributes, text, tail, rootText]: Row): TreeNode {
  return { parent, isShadowed, namespace, name, attributes, text, tail, rootText };
}

/** A file is read from its bytes and its name, as the command would. Nothing is given for what is refused. */
export function read(work: Work, file?: OpenedFile): Read | undefined {
  const recover = work.markup === "mended";
  const chosen = recover ? "xml" : work.markup;
  const markup = (file ? chosen : chosen || work.detected) || undefined;
  const result = attempt(() => {
    const page = Page.read(file?.bytes ?? work.source, { markup, recover, name: file?.name });
    const tree = page.ask<Tree>({ call: "tree", source: file !== undefined });
    return { ...tree, page, nodes: tree.nodes.map(treeNode), markup: work.markup };
  });
  if (result instanceof ElkweriError) {
    part("#reading").replaceChildren(note("error", "", result.reason, result));
    return undefined;
  }
  const warnings = result.page.warnings.map((warning) => note("warning", "", warning.message, warning));
  part("#reading").replaceChildren(...warnings);
  return result;
}
