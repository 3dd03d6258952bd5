'use strict';
// What the command puts in the page, and how to read it.

/** @typedef {number | string | null} Cell */

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {'model' | 'demography' | 'measures' | 'histogram' | 'map' | 'sites' | 'edges' |
 *     'picture'} role
 * @property {number} bytes
 * @property {string[]} columns
 * @property {Cell[][]} rows
 * @property {number} every one time in so many has its rows here, and the last
 * @property {boolean} isCut only the first rows are here
 * @property {boolean} [isGuessed] some cell was not UTF-8
 * @property {number} [total] rows in the file, if it was read through
 * @property {Cell[][]} [frames] of a map: a time, then pairs of a step in slots and a value
 * @property {number} [framesEvery]
 * @property {number} [stride]
 * @property {[Cell, string][]} [images] of a picture: a time, and a PNG file in base 64
 * @property {number} [lost] images that were missing or damaged
 */

/**
 * @typedef {object} About
 * @property {?string} model
 * @property {boolean} [stepped]
 * @property {Record<string, ?string>} parameters
 * @property {Record<string, {help: ?string}>} tables
 * @property {Record<string, {kind: string, cumulative: boolean, help: ?string,
 *     categories?: ?string}>} measures
 * @property {{shape: string, width: number, height: number}} [map]
 */

/**
 * The run.json.
 * @typedef {{model: string, version: string, about: About, lps: number,
 *     parameters: Record<string, Cell | boolean>, options: Record<string, Cell | boolean>,
 *     start_time: Cell, end_time: Cell, stop_reason: string, error: ?string, notes: string[],
 *     digest: string, kernel: string, workers: number, committed_events: number,
 *     processed_events: number, rollbacks: number, cross_state_visits: number, rebinds: number,
 *     setup_seconds: number, run_seconds: number, events_per_second: number,
 *     undone_events: number, peak_rss_bytes: number, critical_path?: Forecast,
 *     placement: {lps: number, processed_events: number, busy_seconds: number}[]}} Run
 */

/** @typedef {{run: Run, folder: string, tables: Table[]}} Data */

/** NaN for an empty cell, and for text.
 * @type {(cell: Cell | undefined) => number} */
function numberOf(cell) {
    if (typeof cell === 'number') return cell;
    if (cell === 'inf' || cell === '-inf') return cell === 'inf' ? Infinity : -Infinity;
    return cell && /^-?\d{16,}$/.test(cell) ? Number(cell) : NaN;
}

/** All NaN if there is no such column.
 * @type {(table: Table, name: string) => number[]} */
function columnOf(table, name) {
    const index = table.columns.indexOf(name);
    return table.rows.map(row => numberOf(row[index]));
}

/** In order of first appearance.
 * @type {<T, K>(items: T[], key: (item: T) => K) => Map<K, T[]>} */
function groupBy(items, key) {
    const groups = new Map();
    for (const item of items) {
        const name = key(item);
        if (!groups.has(name)) groups.set(name, []);
        groups.get(name).push(item);
    }
    return groups;
}

/** The rows by their first column, rising.
 * @type {(table: Table) => [number, Cell[][]][]} */
function rowsByTime(table) {
    const groups = [...groupBy(table.rows, row => numberOf(row[0]))];
    return groups.filter(([time]) => isFinite(time)).sort((a, b) => a[0] - b[0]);
}

/** @type {(values: number[]) => number} */
function sumOf(values) {
    return values.reduce((sum, value) => sum + value, 0);
}

/** Of those that are finite; the wrong way round if none is.
 * @type {(values: number[]) => [number, number]} */
function rangeOf(values) {
    let low = Infinity, high = -Infinity;
    for (const value of values) {
        if (!isFinite(value)) continue;
        low = Math.min(low, value);
        high = Math.max(high, value);
    }
    return [low, high];
}
