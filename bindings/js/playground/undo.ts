/** Undo takes back what buttons have replaced. It never overwrites what the user has typed since. */

import { part } from "./parts";
import { readWork, type Work } from "./work";

/** The fields that are taken back together. */
export const QUERY = ["language", "query"] as const;
export const PAGE = ["source", "markup", "detected"] as const;

/** For each replacement, the old values of the fields that it changed. */
let replaced: Partial<Work>[] = [];

const changesOnlyQuery = (change: Partial<Work>) => !("source" in change);

function keepOnly(kept: Partial<Work>[]): void {
  replaced = kept;
  part("#undo").hidden = replaced.length === 0;
}

/** Call it before the change is made. Several queries that are tried in a row count as one replacement. */
export function remember(change: Partial<Work>, work = readWork()): void {
  const last = replaced.at(-1);
  if (last && changesOnlyQuery(last) && changesOnlyQuery(change)) return;
  const fields = [...("query" in change ? QUERY : []), ...("source" in change ? PAGE : [])];
  keepOnly([...replaced, Object.fromEntries(fields.map((field) => [field, work[field]]))]);
}

/** The user has typed into these fields. */
export function forget(fields: readonly string[]): void {
  const without = (old: Partial<Work>) => Object.entries(old).filter(([field]) => !fields.includes(field));
  const left = replaced.map(without).filter((entries) => entries.length > 0);
  keepOnly(left.map((entries) => Object.fromEntries(entries)));
}

/** The fields to put back. */
export function takeLast(): Partial<Work> {
  const last = replaced.at(-1) ?? {};
  keepOnly(replaced.slice(0, -1));
  return last;
}
