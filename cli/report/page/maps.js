// The maps of a spatial model.

const MOST_NAMED = 60;

/** Frames hold only changes, so going back means starting again.
 * @type {(frames: Cell[][], slots: number) => (frame: number) => number[]} */
function replayOf(frames, slots) {
    const values = new Array(slots).fill(NaN);
    let next = 0;
    return frame => {
        if (frame + 1 < next) {
            values.fill(NaN);
            next = 0;
        }
        for (; next <= frame; next++)
            for (let at = 1, slot = 0; at < frames[next].length; at += 2)
                values[slot += numberOf(frames[next][at])] = numberOf(frames[next][at + 1]);
        return values;
    };
}

/** Null if the folder or the page does not have them all.
 * @type {(data: Data, slots: number) => ?Point[]} */
function edgesOf(data, slots) {
    const table = data.tables.find(({role}) => role === 'edges');
    if (!table || table.isCut) return null;
    /** @type {Point[]} */
    const edges = table.rows.map(([from, to]) => [numberOf(from), numberOf(to)]);
    return edges.filter(ends =>
        ends.every(end => Number.isInteger(end) && end >= 0 && end < slots));
}

/** A name goes on whichever side is free. If neither is, it is left to the pointer.
 * @type {(pen: CanvasRenderingContext2D, layout: Layout, names: string[]) => void} */
function nameDots(pen, {points, size}, names) {
    const taken = points.map(([x, y]) => ({x, y, width: size, height: size}));
    pen.font = '19px system-ui, sans-serif';
    pen.fillStyle = '#1d2733';
    pen.textBaseline = 'middle';
    pen.textAlign = 'center';
    points.forEach(([x, y], slot) => {
        const name = shortened(names[slot], 18), width = pen.measureText(name).width, height = 20;
        const free = [1, -1].map(side => x + side * ((size + width) / 2 + 4)).find(centre =>
            Math.abs(centre - CANVAS / 2) < (CANVAS - width) / 2 && taken.every(box =>
                Math.abs(box.x - centre) > (box.width + width) / 2 ||
                Math.abs(box.y - y) > (box.height + height) / 2));
        if (free === undefined) return;
        taken.push({x: free, y, width, height});
        pen.fillText(name, free, y);
    });
}

/** @type {(data: Data, table: Table) => HTMLElement} */
function mapChart(data, table) {
    const NAME = 1, X = 2, Y = 3, IS_BLOCKED = 4;
    const {frames = [], stride = 1, framesEvery = 1} = table;
    const about = data.run.about.measures[table.name], map = data.run.about.map;
    const title = capitalised(spaced(table.name));
    if (!map || !frames.length)
        return card(title, sentences(about.help), remark('There is no value to draw.'));

    const columns = Math.ceil(map.width / stride), rows = Math.ceil(map.height / stride);
    const lps = Array.from({length: columns * rows}, (_, slot) =>
        (Math.floor(slot / columns) * map.width + slot % columns) * stride);
    const siteRows = data.tables.find(({role}) => role === 'sites')?.rows ?? [];
    const byLp = new Map(siteRows.map(row => [row[0], row]));
    const sites = lps.map(lp => byLp.get(lp) ?? []);
    const names = sites.map(site => String(site[NAME] ?? ''));

    const isGrid = map.shape === 'squares' || map.shape === 'hexagons';
    const layout = isGrid
        ? gridLayout(columns, rows, map.shape === 'hexagons' && stride === 1 ? 'hexagon' : 'square')
        : networkLayout(map.shape, sites.map(site => [numberOf(site[X]), numberOf(site[Y])]),
                        edgesOf(data, lps.length));
    const ranges = frames.map(frame =>
        rangeOf(frame.filter((_, at) => at > 0 && at % 2 === 0).map(numberOf)));
    return cellChart({
        title,
        help: sentences(about.help,
            stride > 1 ? `One ${isGrid ? 'column and row' : 'LP'} in ${stride} is shown` : '',
            framesEvery > 1 ? `One frame in ${figure(framesEvery)} is shown` : ''),
        layout,
        over: {name: timeName(data), times: frames.map(frame => numberOf(frame[0]))},
        valuesAt: replayOf(frames, lps.length),
        range: rangeOf(ranges.flat()),
        categories: about.categories ? String(about.categories).split('|') : undefined,
        blocked: new Set([...sites.keys()].filter(slot => sites[slot][IS_BLOCKED])),
        nameOf: slot => names[slot] || `LP ${lps[slot]}` +
            (isGrid ? ` at ${lps[slot] % map.width}, ${Math.floor(lps[slot] / map.width)}` : ''),
    }, layout.mark === 'dot' && lps.length <= MOST_NAMED
        ? pen => nameDots(pen, layout, names) : undefined);
}

/** @type {(data: Data) => HTMLElement[]} */
function mapCharts(data) {
    return data.tables.filter(({role}) => role === 'map').map(table => mapChart(data, table));
}
