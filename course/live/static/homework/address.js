// Reads the homework page's address, for page.js: which exercises it names, and when they are due.

/**
 * @typedef {object} KnownSet
 * @property {string} number such as "01" or "project1"
 * @property {string} name its file's name without the suffix, such as "01-conditional-rejection"
 * @property {string[]} exercises their numbers, such as "1.1"
 *
 * @typedef {{readChoice: typeof readChoice, dueInWords: typeof dueInWords}} Address
 */

// This captures a set, and perhaps a place in it. course/book/homework.py reads the same names for `assign`.
const SET_OR_EXERCISE = /^([a-z]*\d+)(?:\.(\d+))?$/;
// A "+" in an address is read as a space, so an offset may begin with one.
const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d)?(Z|[-+ ]\d\d:?\d\d)?)?$/i;

/**
 * Return "1" for "01", and leave "project1" as it is.
 * @param {string} number
 */
const withoutZeros = (number) => number.replace(/^0+(?=\d)/, "");

/**
 * Return the sets and exercises that a list names, and the names in it that mean nothing.
 * @param {string} list
 * @param {KnownSet[]} sets
 */
function readChoice(list, sets) {
  /** @type {Set<string>} */
  const exercises = new Set();
  /** @type {Set<KnownSet>} */
  const chosenSets = new Set();
  /** @type {{name: string, set?: KnownSet}[]} */
  const unknown = [];
  for (const name of new Set(list.match(/[^,;\s]+/g))) {
    const [, setNumber = "", place] = name.toLowerCase().match(SET_OR_EXERCISE) ?? [];
    const set = sets.find(
      (known) => withoutZeros(known.number) === withoutZeros(setNumber) || known.name === name.replace(/\.md$/, ""),
    );
    const named = set?.exercises.filter((number) => !place || number.endsWith(`.${withoutZeros(place)}`)) ?? [];
    // A lab lists no exercises.
    if (set && (named.length || !set.exercises.length)) chosenSets.add(set);
    else unknown.push({ name, set });
    for (const number of named) exercises.add(number);
  }
  return { exercises, chosenSets, unknown };
}

/**
 * Return a due date with its month in words. One that has an offset is also given in the reader's own time zone.
 * Any other text is returned as it is.
 * @param {string} due
 */
function dueInWords(due) {
  const [, day, time, offset] = due.match(DATE_AND_TIME) ?? [];
  const asWritten = new Date(`${day}T${time ?? "00:00"}Z`);
  // A browser may read 30 February as a day in March.
  if (Number.isNaN(asWritten.getTime()) || !asWritten.toISOString().startsWith(day)) return due;
  const words = timeInWords(asWritten, Boolean(time), { timeZone: "UTC" });
  if (!offset) return words;

  const standardOffset = offset.toUpperCase().replace(" ", "+").replace(/(\d\d)(\d\d)/, "$1:$2");
  const moment = new Date(`${day}T${time}${standardOffset}`);
  if (Number.isNaN(moment.getTime())) return due;
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll("_", " ");
  const stated = `${words} UTC${standardOffset.replace("Z", "")}`;
  const local = timeInWords(moment, true, {});
  return local === words ? `${stated} (your time)` : `${stated}. In your time zone (${zone}), that is ${local}.`;
}

/**
 * Return text such as "Friday 15 January 2027, 17:00". It is put together here, since browsers punctuate differently.
 * @param {Date} moment
 * @param {boolean} withTime
 * @param {{timeZone?: string}} zone
 */
function timeInWords(moment, withTime, zone) {
  const part = (/** @type {Intl.DateTimeFormatOptions} */ options) => moment.toLocaleString("en-GB", { ...zone, ...options });
  const date = `${part({ weekday: "long" })} ${part({ day: "numeric", month: "long", year: "numeric" })}`;
  if (!withTime) return date;
  return `${date}, ${part({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" })}`;
}

Object.assign(window, { homeworkAddress: { readChoice, dueInWords } });
