// Charts of a model's own tidy tables: each value by each key.

const MOST_LINES = 8, MOST_PLACES = 300, IN_A_ROW = 3, MOST_BARS = 2e6;

/** @type {(keys: Key[]) => string} */
function summedOver(keys) {
    return keys.length ? `Summed over ${keys.map(key => key.name).join(' and ')}.` : '';
}

/** @type {(tidy: Tidy, column: number) => string} */
function valueName({table}, column) {
    return capitalised(spaced(table.columns[column]));
}

/** In place of a chart.
 * @type {(tidy: Tidy, column: number, by: string, reason: string) => HTMLElement} */
function notDrawn(tidy, column, by, reason) {
    return card(`${valueName(tidy, column)} by ${by}`,
                `Not drawn, as ${reason}. The values are in ${tidy.table.name}.csv.`);
}

/** @type {(key: Key, at: number) => {name: string, colour: string}} */
function levelStyle(key, at) {
    const level = key.levels[at], sexes = new Map([['male', MALE], ['female', FEMALE]]);
    return {name: key.isText ? shortened(spaced(level), 40) : `${key.name} ${level}:`,
            colour: sexes.get(level) ?? colourAt(at)};
}

/** Lines if they are few, and otherwise bars.
 * @type {(tidy: Tidy, key: Key, others: Key[], column: number) => HTMLElement} */
function chartBy(tidy, key, others, column) {
    const name = tidy.table.columns[column], {over} = tidy;
    const frames = sumsBy(tidy, key, column, canBeAdded(name) ? 0 : NaN);
    const common = {title: `${valueName(tidy, column)} by ${key.name}`, unit: spaced(name),
                    help: summedOver(others)};
    if (!over || over.times.length === 1 || key.levels.length > (key.isText ? MOST_LINES : 3))
        return barChart({...common, across: key.name, names: key.levels, frames, over});
    return lineChart({...common, across: over.name, times: over.times, series: key.levels.map(
        (_, at) => ({...levelStyle(key, at), values: frames.map(frame => frame[at])}))});
}

/** Bars by one key, each divided by the last key.
 * @type {(tidy: Tidy, key: Key, last: Key, column: number) => HTMLElement} */
function stackedChart(tidy, key, last, column) {
    const parts = last.levels.map((level, at) => {
        const frames = tidy.frames.map(rows => rows.filter(row => last.of(row) === level));
        return {...levelStyle(last, at), frames: sumsBy({...tidy, frames}, key, column, 0)};
    });
    return barChart({
        title: `${valueName(tidy, column)} by ${key.name} and ${last.name}`,
        help: summedOver(tidy.keys.filter(other => other !== key && other !== last)),
        unit: spaced(tidy.table.columns[column]), across: key.name, names: key.levels,
        frames: sumsBy(tidy, key, column, 0), parts, over: tidy.over});
}

/** @type {(pen: CanvasRenderingContext2D, layout: Layout, places: string[]) => void} */
function nameMatrix(pen, {points, size}, places) {
    pen.font = '19px system-ui, sans-serif';
    pen.fillStyle = '#5b6673';
    pen.textBaseline = 'middle';
    const left = points[0][0] - size / 2, top = points[0][1] - size / 2;
    const every = axisOver([0, Math.ceil(24 / size)], 1).step;
    places.forEach((place, at) => {
        const isNamed = at % every === 0 || (at === places.length - 1 && at % every * size > 22);
        if (!isNamed) return;
        pen.textAlign = 'right';
        pen.fillText(shortened(place, 11), left - 8, top + (at + 0.5) * size);
        pen.setTransform(0, -1, 1, 0, left + (at + 0.5) * size, top - 8);
        pen.textAlign = 'left';
        pen.fillText(shortened(place, 11), 0, 0);
        pen.resetTransform();
    });
}

/** @type {(tidy: Tidy, column: number) => HTMLElement[]} */
function flowMatrix(tidy, column) {
    const [from, to, ...others] = tidy.keys;
    const places = [...new Set([...from.levels, ...to.levels])].sort(inNaturalOrder);
    const count = places.length, indices = new Map(places.map((place, at) => [place, at]));
    const by = 'origin and destination';
    if (count > MOST_PLACES)
        return [notDrawn(tidy, column, by, `there are over ${MOST_PLACES} places`)];
    if (others.length && !canBeAdded(tidy.table.columns[column]))
        return [notDrawn(tidy, column, by, `it cannot be summed over ${others[0].name}`)];
    /** @type {(frame: number) => number[]} */
    const valuesAt = frame => {
        const values = new Array(count * count).fill(NaN);
        for (const row of tidy.frames[frame]) {
            const slot = (indices.get(from.of(row)) ?? 0) * count + (indices.get(to.of(row)) ?? 0);
            values[slot] = (values[slot] || 0) + numberOf(row[column]);
        }
        return values;
    };
    const top = 20 + 11 * Math.min(11, rangeOf(places.map(place => place.length))[1]);
    const grid = gridLayout(count, count, 'square');
    /** @type {Layout} */
    const layout = {...grid, height: grid.height + top,
                    points: grid.points.map(([x, y]) => [x, y + top])};
    return [cellChart({
        title: `${valueName(tidy, column)} by ${by}`,
        help: sentences(summedOver(others), 'Rows are origins, and columns destinations'),
        layout, over: tidy.over, valuesAt,
        range: rangeOf(tidy.frames.flatMap((_, frame) => rangeOf(valuesAt(frame)))),
        nameOf: slot => `From ${places[Math.floor(slot / count)]} to ${places[slot % count]}`,
    }, pen => nameMatrix(pen, layout, places))];
}

/** All combinations of several keys, as one.
 * @type {(tidy: Tidy) => Key} */
function jointKey({keys, table}) {
    /** @type {(row: Cell[]) => string} */
    const of = row => keys.map(key => key.of(row)).join(', ');
    return {name: keys.map(key => key.name).join(' and '), levels: [...new Set(table.rows.map(of))],
            isText: true, of};
}

/** @type {(tidy: Tidy, column: number) => HTMLElement[]} */
function chartsOfValue(tidy, column) {
    const {table, keys, over} = tidy;
    if (over && !keys.length)
        return [lineChart({title: valueName(tidy, column), help: '',
                           across: over.name, times: columnOf(table, over.name),
                           series: [{name: '', values: columnOf(table, table.columns[column])}]})];
    const isAdded = canBeAdded(table.columns[column]);
    const shown = isAdded || keys.length < 2 ? [...keys] : [jointKey(tidy)];
    const matrix = tidy.isFlow ? flowMatrix(tidy, column) : [];
    /** @type {(key: Key) => boolean} */
    const fits = key => key.levels.length * tidy.frames.length <= MOST_BARS;
    /** @type {(key: Key) => HTMLElement} */
    const plain = key => fits(key)
        ? chartBy(tidy, key, isAdded ? keys.filter(other => other !== key) : [], column)
        : notDrawn(tidy, column, key.name, 'it would have too many bars');
    if (!isAdded || tidy.isFlow) return [...matrix, ...shown.map(plain)];
    const last = keys[keys.length - 1];
    const stacks = last.isText && last.levels.length <= MOST_LINES &&
                   table.rows.every(row => !(numberOf(row[column]) < 0));
    return shown.reverse().map(key =>
        stacks && key !== last && fits(key) ? stackedChart(tidy, key, last, column) : plain(key));
}

/** The charts of one value, and a menu that swaps them for those of another.
 * @type {(tidy: Tidy, first: number) => {menu: HTMLElement, charts: HTMLElement[]}} */
function chosenCharts(tidy, first) {
    const {table, values} = tidy;
    const menu = html('select', {'aria-label': `A column of ${table.name}.csv to chart`},
        ...values.map(column => html('option', {value: column}, spaced(table.columns[column]))));
    const charts = chartsOfValue(tidy, first);
    let shown = charts;
    menu.value = String(first);
    menu.addEventListener('change', () => {
        const next = chartsOfValue(tidy, Number(menu.value));
        if (!next.length) return;
        shown[0]?.before(...next);
        shown.forEach(chart => chart.remove());
        shown = next;
    });
    return {menu, charts};
}

/** One row of charts. A value that totals.csv has shown, or that repeats its neighbour, waits in
 * the menus.
 * @type {(data: Data, tidy: Tidy) => HTMLElement[]} */
function topicOf(data, tidy) {
    const {table, keys, values} = tidy;
    const known = data.tables.find(({role, name}) => role === 'demography' && name === 'totals');
    /** @type {(column: number) => number} */
    const rank = column => Number(table.rows.every(row => row[column] === row[column - 1]) ||
                                  (!keys.length &&
                                   !!known?.columns.includes(table.columns[column])));
    const firsts = [...values].sort((a, b) => rank(a) - rank(b))
        .slice(0, keys.length > 1 ? 1 : IN_A_ROW);
    const slots = firsts.map(column => chosenCharts(tidy, column));
    const menus = values.length > firsts.length ? slots.map(slot => slot.menu) : [];
    return [
        html('div', {class: 'topic'}, html('h3', {}, capitalised(spaced(table.name))), ...menus),
        remark(sentences(data.run.about.tables[table.name].help, `From ${table.name}.csv`,
                         thinning(table))),
        ...cards(slots.flatMap(slot => slot.charts)),
    ];
}

/** @type {(data: Data) => HTMLElement[]} */
function breakdownsSection(data) {
    return data.tables.flatMap(table => {
        const tidy = tidyOf(data, table);
        return tidy?.values.length ? topicOf(data, tidy) : [];
    });
}
