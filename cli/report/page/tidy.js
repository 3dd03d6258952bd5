// Tells the keys of a model's table from its values. docs/report.md has the rules.

/** @typedef {{name: string, levels: string[], isText: boolean, of: (row: Cell[]) => string}} Key */

/**
 * @typedef {object} Tidy
 * @property {Table} table
 * @property {{name: string, times: number[]} | undefined} over
 * @property {Cell[][][]} frames the rows at each time; without times, one frame has all
 * @property {Key[]} keys
 * @property {number[]} values their columns
 * @property {boolean} isFlow the first two keys are an origin and a destination
 */

const MOST_KEYS = 4;

const inNaturalOrder = new Intl.Collator('en', {numeric: true}).compare;

/** As those of a census are, and those of a log are not. The last may come early.
 * @type {(times: number[]) => boolean} */
function areRegular(times) {
    const gaps = times.slice(1, -1).map((time, at) => time - times[at]);
    const least = rangeOf(gaps)[0];
    return gaps.every(gap =>
        gap < 4.5 * least && Math.abs(gap / least - Math.round(gap / least)) < 1e-6);
}

/** @type {(table: Table, column: number) => boolean} */
function isText(table, column) {
    return table.rows.some(row => row[column] !== null && isNaN(numberOf(row[column])));
}

/** @type {(table: Table, column: number) => boolean} */
function beginsFlow({columns}, column) {
    return /^(from|origin)(_region)?,(to|destination)(_region)?$/.test(
        `${columns[column]},${columns[column + 1]}`);
}

/** Such as age_from and age_to.
 * @type {(table: Table, column: number) => boolean} */
function beginsInterval({columns}, column) {
    return column >= 0 && columns[column].endsWith('_from') &&
           columns[column + 1] === columns[column].replace(/from$/, 'to');
}

/** The fewest leading columns that tell the rows apart and include all text.
 * @type {(table: Table) => number} */
function keyWidth(table) {
    let width = 1;
    table.columns.forEach((_, column) => {
        if (isText(table, column)) width = Math.max(width, column + 1);
        if (beginsFlow(table, column) || beginsInterval(table, column)) width = column + 2;
    });
    /** @type {(row: Cell[]) => string} */
    const start = row => JSON.stringify(row.slice(0, width));
    while (width < table.columns.length && new Set(table.rows.map(start)).size < table.rows.length)
        width++;
    return width;
}

/** @type {(table: Table, column: number) => Key} */
function keyAt(table, column) {
    const isInterval = beginsInterval(table, column), text = isText(table, column);
    /** @type {(row: Cell[]) => string} */
    const of = row => {
        const from = numberOf(row[column]), to = numberOf(row[column + 1]);
        if (!isInterval || isNaN(from)) return String(row[column] ?? 'none');
        return agesInWords({from, to: isNaN(to) ? Infinity : to, males: 0, females: 0});
    };
    const levels = [...new Set(table.rows.map(of))];
    if (!text) levels.sort((a, b) => parseFloat(a) - parseFloat(b));
    else if (beginsFlow(table, column) || beginsFlow(table, column - 1))
        levels.sort(inNaturalOrder);
    const name = table.columns[column];
    const clearer = new Map([['from', 'origin'], ['to', 'destination'],
                             ['status', `${table.name} status`]]);
    return {name: spaced(isInterval ? name.replace(/_from$/, '') : clearer.get(name) ?? name),
            levels, isText: text, of};
}

/** Null for a log, or a list of individuals.
 * @type {(data: Data, table: Table) => ?Tidy} */
function tidyOf(data, table) {
    if (table.role !== 'model' || table.isCut || !table.rows.length) return null;
    const first = table.columns[0], isTimed = first === 'year' || first === 'time';
    if (!isTimed && !(timeName(data) === 'year' && (first === 'region' || beginsFlow(table, 0))))
        return null;
    const samples = isTimed ? rowsByTime(table) : [], times = samples.map(([time]) => time);
    if (isTimed && !(times.length && areRegular(times))) return null;

    const columns = [...table.columns.keys()], width = keyWidth(table), start = isTimed ? 1 : 0;
    const keys = columns.slice(start, width).filter(column => !beginsInterval(table, column - 1))
        .map(column => keyAt(table, column));
    const frames = isTimed ? samples.map(([, rows]) => rows) : [table.rows];
    const isFlow = beginsFlow(table, start);
    const room = keys.reduce((product, key) => product * key.levels.length, frames.length);
    if (keys.length > MOST_KEYS || (!isFlow && table.rows.length < room / 8)) return null;
    return {table, over: isTimed ? {name: first, times} : undefined, frames, keys,
            values: columns.slice(width), isFlow};
}

/** By its name. A sum of rates or means would mean nothing.
 * @type {(name: string) => boolean} */
function canBeAdded(name) {
    const words = ['rate', 'ratio', 'share', 'mean', 'median', 'average', 'percent', 'per', 'index',
                   'gini', 'e0', 'tfr', 'age', 'size'];
    return !name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase().split(/[^\p{L}\p{N}]/u)
        .some(word => words.includes(word.replace(/s$/, '')));
}

/** For each frame, the sum of a column at each level of a key. A level without a row has `absent`.
 * @type {(tidy: Tidy, key: Key, column: number, absent: number) => number[][]} */
function sumsBy(tidy, key, column, absent) {
    return tidy.frames.map(rows => {
        const groups = groupBy(rows, key.of);
        return key.levels.map(level => {
            const values = groups.get(level)?.map(row => numberOf(row[column]));
            const known = values?.filter(value => !isNaN(value));
            return !known ? absent : known.length ? sumOf(known) : NaN;
        });
    });
}
