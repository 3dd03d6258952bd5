// Numbers and names as people read them.

const WITH_COMMAS = new Intl.NumberFormat('en-US', {maximumFractionDigits: 0});

/** Whole from 1,000 up, and to four digits below.
 * @type {(value: number) => string} */
function figure(value) {
    if (isNaN(value)) return 'no value';
    const size = Math.abs(value);
    let text = String(Number(size.toPrecision(4)));
    if (size === Infinity) text = '∞';
    else if (size >= 1e15) text = size.toExponential(3);
    else if (size >= 1000) text = WITH_COMMAS.format(size);
    return value < 0 ? `−${text}` : text;
}

/** With commas only if it cannot be a year.
 * @type {(time: number) => string} */
function moment(time) {
    if (Math.abs(time) >= 1e4 && Number.isInteger(time)) return figure(time);
    return isFinite(time) ? String(Number(time.toPrecision(8))) : figure(time);
}

/** @type {(share: number) => string} */
function percent(share) {
    return isFinite(share) ? `${(100 * share).toFixed(1)}%` : 'no value';
}

/** @type {(count: number, noun: string) => string} */
function counted(count, noun) {
    return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Three digits, in the largest unit that fits.
 * @type {(value: number, units: [number, string][]) => string} */
function inUnits(value, units) {
    const [size, name] = units.find(unit => value >= unit[0]) ?? units[units.length - 1];
    return `${figure(Number((value / size).toPrecision(3)))} ${name}`.trim();
}

/** @type {(bytes: number) => string} */
function sizeInWords(bytes) {
    return inUnits(bytes, [[2 ** 30, 'GiB'], [2 ** 20, 'MiB'], [1024, 'KiB'], [1, 'bytes']]);
}

/** @type {(seconds: number) => string} */
function durationInWords(seconds) {
    return inUnits(seconds, [[3600, 'h'], [60, 'min'], [1, 's'], [1e-3, 'ms']]);
}

/** @type {(count: number) => string} */
function countInWords(count) {
    return count < 1e6 ? figure(count) : inUnits(count, [[1e9, 'billion'], [1e6, 'million']]);
}

/** @type {(name: string) => string} */
function spaced(name) {
    return name.replace(/_/g, ' ');
}

/** @type {(text: string) => string} */
function capitalised(text) {
    return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Those that are not empty.
 * @type {(...parts: (string | null | undefined)[]) => string} */
function sentences(...parts) {
    const given = parts.filter(Boolean).map(String);
    return given.map(part => capitalised(part) + (part.endsWith('.') ? '' : '.')).join(' ');
}

/** @type {(text: string, length: number) => string} */
function shortened(text, length) {
    const letters = [...text];
    return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : text;
}

/** What a chart must say of a table that was thinned.
 * @type {(table: Table) => string} */
function thinning(table) {
    return table.every > 1 ? `One ${table.columns[0]} in ${figure(table.every)} is shown` : '';
}
