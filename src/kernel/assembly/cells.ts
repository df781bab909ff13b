// The cells in which an aggregate keeps one value for each group.

import { Ascii } from "../ascii";
import { Cell, CellForm, CellText, CellTexts, Computed, Rank, StoredText } from "../batch-layout";
import { Workspace } from "../layout";
import { hasOneSpelling } from "./canonical";
import { itemOf, setItem } from "./columns";
import { stateOf } from "./groups";
import { endOf, endOfBareValue, endOfPlain } from "./navigate";
import { mayBeNumeric } from "./numbers";
import { byteAt, Scan } from "./state";
import { isContainer } from "./structure";
import { isDigit, skipDigits } from "./tokens";

/** With its quotes. */
const LONGEST_PLACEHOLDER = 6;

/** Loads the cell of each group, and then its text. Here the cache misses overlap, where an update would wait for each. */
export function touchCells(cells: i32, groups: i32, count: i32, texts: i32): void {
  let touched = 0;
  for (let position = 0; position < count; position++)
    touched |= load<i32>(inline.always(stateOf(cells, itemOf(groups, position), Cell.Size)));
  for (let position = 0; texts !== 0 && position < count; position++)
    touched |= load<i32>(
      texts + max(~load<i32>(inline.always(stateOf(cells, itemOf(groups, position), Cell.Size)), Cell.Text), 0),
    );
  store<i32>(Scan.workspace, touched, Workspace.Touched);
}

/**
 * Keeps the greatest number, time or plain text in each group's cell, or with the direction -1 the least. `seconds` and
 * `nanos` are 0 if all values are numbers. It begins at `first`, and returns the first position that it leaves to the
 * program: one that is of another kind, or whose text finds no room.
 */
export function keepExtremes(
  cells: i32,
  texts: i32,
  groups: i32,
  values: i32,
  numbers: i32,
  seconds: i32,
  nanos: i32,
  first: i32,
  count: i32,
  direction: f64,
): i32 {
  for (let position = first; position < count; position++) {
    const cell = inline.always(stateOf(cells, itemOf(groups, position), Cell.Size));
    const value = itemOf(values, position);
    if (value === 0 || byteAt(max(value, 0)) === Ascii.LowerN) continue;
    let number = load<f64>(numbers + position * 8);
    let tag: i32 = CellForm.Number;
    if (Number.isNaN(number)) {
      if (seconds === 0 || value < 0) return position;
      number = load<f64>(seconds + position * 8);
      if (!Number.isNaN(number)) tag = <i32>load<f64>(nanos + position * 8);
      else if (isPlainText(value)) {
        number = 0;
        tag = CellForm.Text;
      } else return position;
    }

    const text = load<i32>(cell, Cell.Text);
    const heldTag = load<i32>(cell, Cell.Tag);
    if (text !== CellText.Empty) {
      if (heldTag === CellForm.Other || (heldTag === CellForm.LongNumber && tag === CellForm.Number)) return position;
      let lead = number - load<f64>(cell, Cell.Number);
      if (min(heldTag, 0) !== min(tag, 0)) lead = rankOf(tag) - rankOf(heldTag);
      else if (tag === CellForm.Text) {
        inline.always(countVisit(texts));
        lead = compareTexts(value, addressOf(text, load<i32>(texts, CellTexts.Start)));
      }
      if ((lead === 0 ? <f64>(tag - heldTag) : lead) * direction <= 0) continue;
    }

    if (text >= 0 && tag === CellForm.Number && inline.always(isItsNumber(value)))
      store<i32>(cell, CellText.OfNumber, Cell.Text);
    else if (value < 0 || !keepText(cell, texts, value)) return position;
    store<f64>(cell, number, Cell.Number);
    store<i32>(cell, tag, Cell.Tag);
  }
  return count;
}

/**
 * Keeps the first value that is not null in each group's cell, or with `replaces` the last. It begins at `first`, and
 * returns the first position that it leaves to the program: one that is no scalar in the heap, or finds no room.
 */
export function keepEnds(
  cells: i32,
  texts: i32,
  groups: i32,
  values: i32,
  first: i32,
  count: i32,
  replaces: bool,
): i32 {
  for (let position = first; position < count; position++) {
    const cell = inline.always(stateOf(cells, itemOf(groups, position), Cell.Size));
    if (!replaces && load<i32>(cell, Cell.Text) !== CellText.Empty) continue;
    const value = itemOf(values, position);
    if (value < 0 || isContainer(value)) return position;
    if (value !== 0 && byteAt(value) !== Ascii.LowerN && !keepText(cell, texts, value)) return position;
  }
  return count;
}

function countVisit(texts: i32): void {
  store<i32>(texts, load<i32>(texts, CellTexts.Visits) + 1, CellTexts.Visits);
}

function addressOf(text: i32, texts: i32): i32 {
  return text < 0 ? texts + ~text + StoredText.Json : text;
}

/** A string without escapes that can be neither a number nor a placeholder such as NA. */
function isPlainText(value: i32): bool {
  const end = byteAt(value) === Ascii.Quote && !mayBeNumeric(value) ? endOfPlain(value) : 0;
  return end !== 0 && (end - value > LONGEST_PLACEHOLDER || (byteAt(value + 1) | Ascii.CaseBit) !== Ascii.LowerN);
}

function rankOf(tag: i32): Rank {
  if (tag >= 0) return Rank.Time;
  return tag === CellForm.Text ? Rank.String : Rank.Number;
}

/** The order of two strings that have no escapes. */
export function compareTexts(left: i32, right: i32): i32 {
  let offset = 1;
  while (true) {
    const one = byteAt(left + offset);
    const other = byteAt(right + offset++);
    if (one === Ascii.Quote || other === Ascii.Quote) return i32(other === Ascii.Quote) - i32(one === Ascii.Quote);
    if (one !== other) return one - other;
  }
}

/** Copies a value into the room of a cell's old text, or else into new room. Returns whether there was enough. */
export function keepText(cell: i32, texts: i32, value: i32): bool {
  const length = endOf(value) - value;
  const base = load<i32>(texts, CellTexts.Start);
  let text = load<i32>(cell, Cell.Text);
  const oldRoom = text < 0 ? load<i32>(base + ~text) : 0;
  if (text < 0) inline.always(countVisit(texts));
  if (length >= oldRoom) {
    // Doubling keeps the room that a group leaves behind below what it has.
    const room = max((length + 4) & ~3, oldRoom * 2);
    const used = load<i32>(texts, CellTexts.Used);
    store<i32>(texts, StoredText.Json + room, CellTexts.Wanted);
    if (StoredText.Json + room > load<i32>(texts, CellTexts.Capacity) - used) return false;
    store<i32>(base + used, room);
    store<i32>(texts, used + StoredText.Json + room, CellTexts.Used);
    text = ~used;
    store<i32>(cell, text, Cell.Text);
  }
  // A word at a time. The room is a whole number of words, so what is copied past the value stays inside it.
  const start = base + ~text + StoredText.Json;
  for (let done = 0; done < length; done += 4) store<i32>(start + done, load<i32>(value + done));
  store<u8>(start + length, Ascii.LineFeed);
  return true;
}

/** Whether a value is spelt as JavaScript would write its number. */
function isItsNumber(value: i32): bool {
  if (value < 0) return true;
  const next = byteAt(inline.always(skipDigits(value)));
  if (isDigit(byteAt(value)) && next !== Ascii.Dot && (next | Ascii.CaseBit) !== Ascii.LowerE) return true;
  return byteAt(value) !== Ascii.Quote && hasOneSpelling(value, endOfBareValue(value));
}

/** Gives each group the value in its cell, as a vector holds it. */
export function readCells(cells: i32, texts: i32, groups: i32, count: i32, values: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    const cell = inline.always(stateOf(cells, itemOf(groups, position), Cell.Size));
    const text = load<i32>(cell, Cell.Text);
    const address = inline.always(addressOf(text, texts));
    setItem(values, position, text === CellText.OfNumber ? Computed.Number : address);
    store<f64>(numbers + position * 8, text === CellText.OfNumber ? load<f64>(cell, Cell.Number) : NaN);
  }
}

/** Turns a list of cells, whose texts lie at `texts`, into the lists that `keepExtremes` takes. */
export function openCells(
  list: i32,
  count: i32,
  texts: i32,
  values: i32,
  numbers: i32,
  seconds: i32,
  nanos: i32,
): void {
  for (let position = 0; position < count; position++) {
    const cell = list + position * Cell.Size;
    const text = load<i32>(cell, Cell.Text);
    const number = load<f64>(cell, Cell.Number);
    const tag = load<i32>(cell, Cell.Tag);
    setItem(values, position, text === CellText.OfNumber ? Computed.Number : inline.always(addressOf(text, texts)));
    store<f64>(numbers + position * 8, tag === CellForm.Number ? number : NaN);
    store<f64>(seconds + position * 8, tag >= 0 ? number : NaN);
    store<f64>(nanos + position * 8, <f64>tag);
  }
}
