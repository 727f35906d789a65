'use strict';
// The shared history.

const os = require('node:os');

const { workingDirectory } = require('./files');
const { deletionFilters, filtersOf } = require('./filters');
const { open } = require('./protocol/codec');
const { Order } = require('./protocol/history');
const { Link } = require('./socket');
const { checkString, protocolName, publicName } = require('./text');
const { checkOptions, warnOfMistake } = require('./warnings');
const { Watch } = require('./watch');

/** @typedef {import('./protocol/codec').Variant} Variant */
/** @typedef {import('../index').Filters} Filters */
/** @typedef {import('../index').SearchOptions} SearchOptions */
/** @typedef {import('../index').Entry} Entry */

const NAME = /^(?![.-])[\p{Alphabetic}\p{N}._+@:-]+$/u;
const NAME_BYTES = 128;
const DETAILS = ['time', 'cwd', 'exit', 'durationMs'];
const MOST = 0xffff_ffff;

/**
 * @param {any} entry
 * @returns {Entry}
 */
function entryOf({ time_ms, duration_ms, ...same }) {
  return { ...same, time: new Date(Number(time_ms)), durationMs: duration_ms };
}

/**
 * @param {Variant} change
 * @returns {import('../index').HistoryChange}
 */
function changeOf(change) {
  const [kind, held] = open(change);
  return { type: publicName(kind), ...('text' in held ? { entry: entryOf(held) } : held) };
}

class History {
  #link = new Link();
  /** @type {Set<string>} */
  #warned = new Set();
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /** @param {string | null} [name] null searches, deletes and watches across all histories, and adds to `default` */
  constructor(name = 'default') {
    if (name !== null && !(NAME.test(checkString('a history name', name)) && Buffer.byteLength(name) <= NAME_BYTES)) {
      throw new RangeError(
        `${JSON.stringify(name)} is not a history name: use 1 to ${NAME_BYTES} letters, digits or \`. _ - + @ :\`, ` +
          'not starting with `.` or `-`',
      );
    }
    /** @readonly */
    this.name = name;
  }

  /**
   * @param {string} text
   * @param {import('../index').EntryDetails} [details]
   * @returns {Promise<import('../index').Added>}
   */
  async add(text, details = {}) {
    const { time, cwd = workingDirectory(), exit, durationMs } = checkOptions('add', details, DETAILS);
    const entry = {
      text: checkString('the text', text),
      time_ms: time === undefined ? null : Number(time),
      cwd,
      host: os.hostname(),
      exit,
      duration_ms: durationMs === undefined ? null : Math.round(durationMs),
    };
    // The token makes the request safe to repeat.
    const token = require('node:crypto').randomBytes(8).readBigUInt64LE();
    const [kind, held] = await this.#request({ Add: { history: this.name ?? 'default', entry, token } });
    return kind === 'Added' ? { id: held.id, skipped: null } : { id: null, skipped: publicName(held) };
  }

  /**
   * @param {string} query
   * @param {SearchOptions} [options]
   */
  search(query, options) {
    return this.list({ order: 'newest', unique: true, ...options, query });
  }

  /** @param {SearchOptions} [options] */
  async list(options) {
    const entries = [];
    for await (const entry of this.entries(options)) entries.push(entry);
    return entries;
  }

  /**
   * @param {SearchOptions} [options]
   * @returns {AsyncGenerator<Entry, void, undefined>}
   */
  async *entries({ order = 'oldest', unique = false, limit = Infinity, offset = 0, ...filters } = {}) {
    const scoped = this.#scoped(filtersOf(filters));
    const options = [{ Order: protocolName(Order, 'order', order) }, ...(unique ? ['Fold'] : [])];
    /** @type {Variant} */
    let position = { Offset: offset };
    for (let left = limit; left > 0; ) {
      const paging = [{ Limit: Math.min(left, MOST) }, position];
      const [, page] = await this.#request({ Search: { filters: scoped, options: [...options, ...paging] } });
      for (const match of page.matches) yield entryOf(match.entry);
      left = page.next ? left - page.matches.length : 0;
      position = { After: page.next };
    }
  }

  /** @param {Filters} [filters] */
  async count(filters = {}) {
    return this.#delete(filtersOf(filters), true);
  }

  /** @param {Filters} filters */
  async delete(filters) {
    const conditions = deletionFilters(filters);
    return conditions ? this.#delete(conditions, false) : 0;
  }

  /** @param {unknown[]} filters */
  async clear(...filters) {
    if (filters.some((given) => given !== undefined)) {
      throw new TypeError('clear removes everything, and takes no filter; use delete');
    }
    return this.#delete([], false);
  }

  /** @returns {Promise<import('../index').HistorySummary[]>} */
  async names() {
    /** @type {[string, { name: string, entries: number, newest_ms: number }[]]} */
    const [, names] = await this.#request('Names');
    return names.map(({ name, entries, newest_ms }) => ({ name, entries, newest: new Date(newest_ms) }));
  }

  /**
   * @param {{ signal?: AbortSignal }} [options]
   * @returns {Promise<AsyncIterableIterator<import('../index').HistoryChange>>}
   */
  async watch(options = {}) {
    const { signal } = checkOptions('watch', options, ['signal']);
    const watch = new Watch(this.name, signal, changeOf);
    await watch.subscribe();
    return watch;
  }

  /** Closes the connection once the calls that were made are done. A later call opens another. */
  close() {
    this.#last = this.#last.then(() => this.#link.close());
  }

  /**
   * @param {Variant[]} filters
   * @param {boolean} onlyCount
   * @returns {Promise<number>}
   */
  async #delete(filters, onlyCount) {
    // The daemon wants at least one filter, so that nothing is cleared by mistake.
    const conditions = filters.length > 0 ? filters : [{ Since: -(2n ** 63n) }];
    const [, { count }] = await this.#request({ Delete: { filters: this.#scoped(conditions), dry_run: onlyCount } });
    return count;
  }

  /** @param {Variant[]} filters */
  #scoped(filters) {
    return this.name === null ? filters : [{ History: this.name }, ...filters];
  }

  /**
   * Requests take turns, so that they keep their order even if the daemon dies.
   * @param {Variant} request
   */
  #request(request) {
    const reply = this.#last.then(() => this.#link.use((connection) => this.#send(connection, request)));
    this.#last = reply.catch(() => {});
    return reply;
  }

  /**
   * @param {import('./connection').Connection} connection
   * @param {Variant} request
   */
  async #send(connection, request) {
    try {
      return open(await connection.call({ History: request }, 'History'));
    } finally {
      await connection.showWarnings(this.#warned);
    }
  }
}

/** The history of an editor that has none. It is `default`, whose entries are other programs'. */
class UnchosenHistory extends History {
  async delete() {
    return this.clear();
  }

  async clear() {
    warnOfMistake("this editor has no history, so nothing is deleted; use new History('default') if that is meant");
    return 0;
  }
}

module.exports = { History, UnchosenHistory };
