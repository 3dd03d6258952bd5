// Charts of a model's own tidy tables: each value by each key.

const MOST_LINES = 8, MOST_PLACES = 300, MOST_OF_A_TABLE = 12, MOST_BARS = 2e6;

/** @type {(keys: Key[]) => string} */
function summedOver(keys) {
    return keys.length ? `Summed over ${keys.map(key => key.name).join(' and ')}.` : '';
}

/** @type {(tidy: Tidy, column: number) => string} */
function valueName({table}, column) {
    const name = table.columns[column];
    return capitalised(spaced(name === 'count' ? table.name : name));
}

/** Lines if they are few and named, and otherwise bars.
 * @type {(tidy: Tidy, key: Key, others: Key[], column: number) => HTMLElement} */
function chartBy(tidy, key, others, column) {
    const name = tidy.table.columns[column], {over} = tidy;
    const frames = sumsBy(tidy, key, column, canBeAdded(name) ? 0 : NaN);
    const common = {title: `${valueName(tidy, column)} by ${key.name}`, unit: spaced(name),
                    help: summedOver(others)};
    if (!over || over.times.length === 1 || key.levels.length > (key.isText ? MOST_LINES : 3))
        return barChart({...common, across: key.name, names: key.levels, frames, over});
    const sexes = new Map([['male', MALE], ['female', FEMALE]]);
    return lineChart({...common, across: over.name, times: over.times,
        series: key.levels.map((level, at) => ({
            name: key.isText ? shortened(spaced(level), 40) : `${key.name} ${level}:`,
            colour: sexes.get(level), values: frames.map(frame => frame[at])}))});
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
    const places = [...new Set([...from.levels, ...to.levels])]
        .sort(new Intl.Collator('en', {numeric: true}).compare);
    const count = places.length, indices = new Map(places.map((place, at) => [place, at]));
    if (count > MOST_PLACES) return [];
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
    const layout = {...grid, height: grid.height + top, points: grid.points.map(([x, y]) => [x, y + top])};
    return [cellChart({
        title: `${valueName(tidy, column)} by origin and destination`,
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
    const isWhole = keys.length > 1 && !canBeAdded(table.columns[column]);
    const charts = (isWhole ? [jointKey(tidy)] : keys)
        .filter(key => key.levels.length * tidy.frames.length <= MOST_BARS)
        .map(key => chartBy(tidy, key, isWhole ? [] : keys.filter(other => other !== key), column));
    return tidy.isFlow && !isWhole ? [...flowMatrix(tidy, column), ...charts] : charts;
}

/** @type {(data: Data) => HTMLElement[]} */
function breakdownsSection(data) {
    return data.tables.flatMap(table => {
        const tidy = tidyOf(data, table);
        if (!tidy?.values.length) return [];
        const shown = tidy.values.slice(0, Math.ceil(MOST_OF_A_TABLE / Math.max(1, tidy.keys.length)));
        const left = tidy.values.slice(shown.length).map(column => table.columns[column]);
        return [
            html('h3', {class: 'topic'}, capitalised(spaced(table.name))),
            remark(sentences(data.run.about.tables[table.name].help, `From ${table.name}.csv`,
                             thinning(table), left.length ? `Not charted: ${left.join(', ')}` : '')),
            ...cards(shown.flatMap(column => chartsOfValue(tidy, column))),
        ];
    });
}
