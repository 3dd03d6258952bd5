// A canvas of coloured cells that is played over time: a map, or a matrix of flows.

/**
 * @typedef {object} Cells
 * @property {string} title
 * @property {string} help
 * @property {Layout} layout
 * @property {{name: string, times: number[]}} [over]
 * @property {(frame: number) => number[]} valuesAt for each slot; valid until the next call
 * @property {[number, number]} range of a quantity over all frames
 * @property {string[]} [categories]
 * @property {Set<number>} [blocked] slots
 * @property {(slot: number) => string} nameOf
 */

const NO_VALUE = '#eef0f3', BLOCKED = '#30363d';

/** From light to dark, so that it reads in grey too. */
const RAMP = [[250, 226, 130], [140, 206, 140], [52, 165, 170], [40, 104, 170], [38, 36, 110]];

/** @type {(share: number) => string} */
function shade(share) {
    const place = share * (RAMP.length - 1), stop = Math.min(Math.floor(place), RAMP.length - 2);
    const mixed = RAMP[stop].map((part, at) => part + (RAMP[stop + 1][at] - part) * (place - stop));
    return `rgb(${mixed.map(Math.round).join()})`;
}

/** The first category is the background.
 * @type {(chart: Cells) => {colourOf: (value: number) => string, keys: HTMLElement[]}} */
function paletteOf({categories, range: [low, high]}) {
    if (categories) {
        const colours = categories.map((_, at) => at ? colourAt(at - 1) : '#dfe3e8');
        return {colourOf: value => colours[value] ?? NO_VALUE,
                keys: categories.map((name, at) => html('span', {}, swatch(colours[at]), name))};
    }
    const shades = Array.from({length: 65}, (_, step) => shade(step / 64));
    const step = scale(low, high, 0, 64);
    const ramp = swatch(`linear-gradient(to right, ${shades.join()})`, 'ramp');
    const key = low < high ? [figure(low), ramp, figure(high)] : [swatch(shades[32]), figure(low)];
    return {colourOf: value => isNaN(value) ? NO_VALUE : shades[Math.round(step(value))],
            keys: [...low <= high ? [html('span', {}, ...key)] : [],
                   html('span', {}, swatch(NO_VALUE), 'none')]};
}

/** @type {(pen: CanvasRenderingContext2D, layout: Layout, point: Point) => void} */
function fillMark(pen, {mark, size}, [x, y]) {
    if (mark === 'square' || (mark === 'hexagon' && size < 7)) {
        const left = Math.round(x - size / 2), top = Math.round(y - size / 2);
        const gap = size > 16 ? 1 : 0;
        pen.fillRect(left, top, Math.max(1, Math.round(x + size / 2) - left - gap),
                     Math.max(1, Math.round(y + size / 2) - top - gap));
        return;
    }
    pen.beginPath();
    if (mark === 'dot') pen.arc(x, y, size / 2, 0, 2 * Math.PI);
    const radius = (size + (size > 16 ? -1 : 0.6)) / Math.sqrt(3);
    for (let corner = 0; mark === 'hexagon' && corner < 6; corner++)
        pen.lineTo(x + radius * Math.sin(corner * Math.PI / 3),
                   y + radius * Math.cos(corner * Math.PI / 3));
    pen.fill();
    if (mark === 'dot' && size > 8) pen.stroke();
}

/** @type {(pen: CanvasRenderingContext2D, layout: Layout, colourOf: (slot: number) => string) =>
 *     void} */
function paint(pen, layout, colourOf) {
    pen.clearRect(0, 0, CANVAS, layout.height);
    pen.strokeStyle = '#aab2bc';
    pen.lineWidth = layout.edges.length > 2000 ? 0.6 : 1.5;
    pen.beginPath();
    for (const [from, to] of layout.edges) {
        pen.moveTo(...layout.points[from]);
        pen.lineTo(...layout.points[to]);
    }
    pen.stroke();
    layout.points.forEach((point, slot) => {
        pen.fillStyle = colourOf(slot);
        fillMark(pen, layout, point);
    });
}

/** -1 if none is near.
 * @type {(layout: Layout, x: number, y: number) => number} */
function slotAt(layout, x, y) {
    const distances = layout.points.map(point => Math.hypot(point[0] - x, point[1] - y));
    const slot = nearest(distances, 0);
    return distances[slot] <= Math.max(layout.size, 12) ? slot : -1;
}

/** `annotate` may write on each picture.
 * @type {(chart: Cells, annotate?: (pen: CanvasRenderingContext2D) => void) => HTMLElement} */
function cellChart(chart, annotate) {
    const {layout, blocked} = chart, {colourOf, keys} = paletteOf(chart);
    const canvas = html('canvas', {class: 'plot', width: CANVAS, height: layout.height, role: 'img',
                                   'aria-label': chart.title});
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    const readout = html('div', {class: 'legend'});
    if (blocked?.size) keys.push(html('span', {}, swatch(BLOCKED), 'obstacle'));
    let values = chart.valuesAt(0), pointed = -1;

    /** @type {(slot: number) => void} */
    const point = slot => {
        pointed = slot;
        const value = chart.categories?.[values[slot]] ?? figure(values[slot]);
        readout.textContent =
            slot < 0 ? '' : `${chart.nameOf(slot)}: ${blocked?.has(slot) ? 'obstacle' : value}`;
    };
    /** @type {(frame: number) => void} */
    const show = frame => {
        values = chart.valuesAt(frame);
        paint(pen, layout, slot => blocked?.has(slot) ? BLOCKED : colourOf(values[slot]));
        annotate?.(pen);
        point(pointed);
    };
    followPointer(canvas, layout.points.length,
                  (x, y) => slotAt(layout, x * CANVAS, y * layout.height), point);
    if (!chart.over) show(0);
    return enlarged(card(chart.title, sentences(chart.help, layout.remark), canvas,
                         html('div', {class: 'legend'}, ...keys), readout,
                         chart.over ? player(chart.over.name, chart.over.times, show) : ''));
}
