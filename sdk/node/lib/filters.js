'use strict';
// The conditions that history entries are chosen by.

/** @typedef {import('./protocol/codec').Variant} Variant */
/** @typedef {import('../index').Filters} Filters */
/** @typedef {{ expected: string, accepts(value: any): boolean }} Rule */

/** @type {Rule} */
const TEXT = { expected: 'a string that is not empty', accepts: (value) => typeof value === 'string' && value !== '' };
/** @type {Rule} */
const TIME = {
  expected: 'a valid Date or a number of milliseconds',
  accepts: (value) => Number.isFinite(value instanceof Date ? value.getTime() : value),
};
/** @type {Rule} */
const ON = { expected: 'true', accepts: (value) => value === true };
/** @type {Rule} */
const IDS = { expected: 'a list of ids', accepts: (value) => typeof value === 'object' && value?.[Symbol.iterator] };

/**
 * Each filter's spelling in the protocol, and what a deletion requires of its value.
 * @type {Record<string, [(value: any) => Variant | false, Rule]>}
 */
const FILTERS = {
  query: [(text) => ({ Substring: text }), TEXT],
  containing: [(text) => ({ Containing: text }), TEXT],
  prefix: [(text) => ({ Prefix: text }), TEXT],
  fuzzy: [(text) => ({ Fuzzy: text }), TEXT],
  exact: [(text) => ({ Exact: text }), TEXT],
  cwd: [(folder) => ({ Directory: folder }), TEXT],
  since: [(time) => ({ Since: Math.ceil(Number(time)) }), TIME],
  before: [(time) => ({ Before: Math.ceil(Number(time)) }), TIME],
  exit: [(status) => ({ Exit: status }), { expected: 'an integer', accepts: Number.isInteger }],
  failed: [(on) => on && 'Failed', ON],
  thisTerminal: [(on) => on && 'ThisTerminal', ON],
  ids: [(ids) => ({ Ids: [...ids] }), IDS],
};

/**
 * The names and values, inherited ones too. An unknown name is an error, since leaving it out would choose more.
 * @param {Filters} filters
 * @returns {[string, unknown][]}
 */
function entriesOf(filters) {
  const names = Object.keys(FILTERS);
  const unknown = Object.keys(filters).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new TypeError(`${unknown} is not one of ${names.join(', ')}`);
  return names.filter((name) => name in filters).map((name) => [name, Reflect.get(filters, name)]);
}

/**
 * @param {Filters} filters
 * @returns {Variant[]}
 */
const filtersOf = (filters) =>
  entriesOf(filters).flatMap(([name, value]) => (value !== undefined && FILTERS[name][0](value)) || []);

/**
 * As `filtersOf`, but every value must say something. Null when no entry can pass.
 * @param {Filters} filters
 */
function deletionFilters(filters) {
  const entries = typeof filters === 'object' && filters !== null ? entriesOf(filters) : [];
  if (entries.length === 0) throw new TypeError('delete needs a filter; clear removes everything');
  for (const [name, value] of entries) {
    const { expected, accepts } = FILTERS[name][1];
    if (!accepts(value)) throw new TypeError(`to delete by ${name}, it must be ${expected}`);
  }
  const conditions = filtersOf(filters);
  /** @type {unknown[] | undefined} */
  const ids = Object.assign({}, ...conditions.filter((each) => typeof each === 'object')).Ids;
  if (ids?.some((id) => !/^\d+$/.test(String(id)))) throw new TypeError(`to delete by ids, it must be ${IDS.expected}`);
  return ids?.length === 0 ? null : conditions;
}

module.exports = { deletionFilters, filtersOf };
