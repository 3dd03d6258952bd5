// Means with their confidence intervals, as lines in bands or as dots with bars.

/** @typedef {{x: number, mean: number, low: number, high: number}} Estimate */
/** @typedef {{name: string, points: Estimate[]}} Curve */

/**
 * @typedef {object} Bands
 * @property {string} title
 * @property {string} help
 * @property {string} across
 * @property {Curve[]} curves each with rising x
 * @property {boolean} hasBars
 * @property {string[]} [names] of x = 0, 1, ..., if it is no quantity
 */

const NAMED_CURVES = 10;

/** Many curves shade from the first to the last.
 * @type {(index: number, count: number) => string} */
function curveColour(index, count) {
    if (count <= NAMED_CURVES) return colourAt(index);
    const share = index / (count - 1);
    return `hsl(${Math.round(265 - 225 * share)}, 65%, ${Math.round(36 + 10 * share)}%)`;
}

/** @type {(point: Estimate | undefined) => string} */
function estimateInWords(point) {
    if (!point) return 'no value';
    const margin = Number(((point.high - point.low) / 2).toPrecision(2));
    return figure(point.mean) + (margin > 0 ? `\u00a0±\u00a0${figure(margin)}` : '');
}

/** A closed shape for each stretch of points that have an interval.
 * @type {(xs: number[], points: Estimate[], y: (value: number) => number) => string} */
function bandPath(xs, points, y) {
    let path = '', upper = '', lower = '';
    points.forEach(({low, high}, index) => {
        if (!isFinite(high - low)) return;
        upper += `${upper ? 'L' : 'M'}${xs[index]} ${y(high)}`;
        lower = `L${xs[index]} ${y(low)}${lower}`;
        if (isFinite(points[index + 1]?.high - points[index + 1]?.low)) return;
        path += `${upper}${lower}Z`;
        upper = lower = '';
    });
    return path;
}

/** @type {(frame: Frame, names: string[]) => (x: number) => number} */
function namesBelow(frame, names) {
    const x = scale(-0.5, names.length - 0.5, frame.left, frame.right);
    const every = Math.ceil(names.length / 6);
    const room = Math.floor((frame.right - frame.left) * every / names.length / LETTER * 1.1);
    names.forEach((name, index) => {
        const letters = [...name];
        const tail = letters.length > room ? `…${letters.slice(1 - room).join('')}` : name;
        if (index % every === 0) tickBelow(frame, x(index), tail);
    });
    return x;
}

/** @type {(frame: Frame, chart: Bands, x: (value: number) => number) => void} */
function drawCurves(frame, {curves, hasBars, names}, x) {
    const count = curves.length, isCrowded = count > NAMED_CURVES;
    const below = frame.root.appendChild(svg('g'));
    curves.forEach(({points}, index) => {
        const colour = curveColour(index, count);
        const aside = hasBars && !isCrowded ? (index - (count - 1) / 2) * 3 : 0;
        const xs = points.map(point => x(point.x) + aside);
        const [line, lone] = lineAndDots(xs, points.map(point => point.mean), frame.y);
        const bars = points.map(({low, high}, at) =>
            isFinite(high - low) ? `M${xs[at]} ${frame.y(low)}V${frame.y(high)}` : '');
        const dots = points.map(({mean}, at) =>
            isFinite(mean) ? `M${xs[at]} ${frame.y(mean)}h0` : '');
        below.append(svg('path', hasBars
            ? {class: 'band', stroke: colour, 'stroke-width': 1.5, d: bars.join('')}
            : {class: 'band', fill: colour, opacity: Math.max(0.04, Math.min(0.2, 2 / count)),
               d: bandPath(xs, points, frame.y)}));
        if (!names)
            frame.root.append(svg('path', {class: isCrowded ? 'line thin' : 'line', stroke: colour,
                                           d: line}));
        frame.root.append(svg('path', {class: 'dots', stroke: colour,
                                       'stroke-width': isCrowded ? 3 : 6,
                                       d: hasBars || names ? dots.join('') : lone}));
    });
}

/** The legend has the values at the pointer, or else the last. Of many curves it names the first,
 * the last, and the one that is nearest to the pointer.
 * @type {(frame: Frame, chart: Bands, places: number[], x: (value: number) => number) =>
 *     HTMLElement} */
function bandLegend(frame, {curves, across, names}, places, x) {
    const marks = frame.root.appendChild(svg('g')), legend = html('div', {class: 'legend'});
    const xs = places.map(x), count = curves.length;
    let height = 0;
    /** @type {(index: number) => void} */
    const point = index => {
        const at = index < 0 ? places.length - 1 : index;
        const found = curves.map(({points}) => points.filter(one => one.x <= places[at]).pop());
        const ys = found.map(one => one && isFinite(one.mean) ? frame.y(one.mean) : Infinity);
        const shown = count <= NAMED_CURVES ? [...curves.keys()]
            : [...new Set([0, index < 0 ? 0 : nearest(ys, height), count - 1])];
        legend.replaceChildren(html('b', {}, `${across} ${names?.[at] ?? moment(places[at])}`),
            ...shown.map(one => html('span', {}, swatch(curveColour(one, count)),
                (curves[one].name && `${curves[one].name}: `) + estimateInWords(found[one]))));
        marks.replaceChildren();
        if (index < 0) return;
        marks.append(svg('path', {class: 'base', d: `M${xs[at]} ${frame.top}V${frame.bottom}`}));
        for (const one of shown.filter(one => isFinite(ys[one])))
            marks.append(svg('circle', {cx: xs[at], cy: ys[one], r: 3.5, stroke: '#fff',
                                        fill: curveColour(one, count)}));
    };
    followPointer(frame.root, places.length, (left, top) => {
        height = top * HEIGHT;
        return nearest(xs, left * WIDTH);
    }, point);
    point(-1);
    return legend;
}

/** @type {(chart: Bands) => HTMLElement} */
function bandChart(chart) {
    const points = chart.curves.flatMap(curve => curve.points);
    const values = points.flatMap(({mean, low, high}) => [mean, low, high]);
    const [least, greatest] = rangeOf(values);
    if (least > greatest)
        return card(chart.title, chart.help, remark('There is no value to draw.'));
    const frame = frameFor(chart.title, values, '', chart.across);
    const places = chart.names ? [...chart.names.keys()]
                               : [...new Set(points.map(one => one.x))].sort((a, b) => a - b);
    const inset = chart.hasBars ? {...frame, left: frame.left + 14, right: frame.right - 8} : frame;
    const x = chart.names ? namesBelow(frame, chart.names) : axisBelow(inset, places);
    drawCurves(frame, chart, x);
    return card(chart.title, chart.help, frame.root, bandLegend(frame, chart, places, x));
}
