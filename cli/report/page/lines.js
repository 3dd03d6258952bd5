// Lines over time. The legend gives the values at the pointer, or else the last.

/** @typedef {{name: string, values: number[], colour?: string}} Series */

/**
 * @typedef {object} Lines
 * @property {string} title
 * @property {string} help
 * @property {string} across what the times are
 * @property {number[]} times finite, and in any order
 * @property {Series[]} series a value that is not finite leaves a gap
 * @property {string} [unit]
 */

/** A point without neighbours is a dot.
 * @type {(xs: number[], values: number[], y: (value: number) => number) => [string, string]} */
function lineAndDots(xs, values, y) {
    let line = '', dots = '';
    values.forEach((value, index) => {
        if (!isFinite(value)) return;
        const place = `${xs[index]} ${y(value)}`, continues = isFinite(values[index - 1]);
        line += (continues ? 'L' : 'M') + place;
        if (!continues && !isFinite(values[index + 1])) dots += `M${place}h0`;
    });
    return [line, dots];
}

/** @type {(places: number[], place: number) => number} */
function nearest(places, place) {
    return places.reduce((best, other, index) =>
        Math.abs(other - place) <= Math.abs(places[best] - place) ? index : best, 0);
}

/** @type {(chart: Lines) => HTMLElement} */
function lineChart(chart) {
    const order = [...chart.times.keys()].filter(index => isFinite(chart.times[index]))
        .sort((a, b) => chart.times[a] - chart.times[b]);
    const times = order.map(index => chart.times[index]);
    const series = chart.series.map((one, position) => ({
        name: one.name,
        colour: one.colour ?? colourAt(position),
        values: order.map(index => one.values[index]),
    }));
    const all = series.flatMap(one => one.values), [low, high] = rangeOf(all);
    const help = sentences(chart.help, all.some(value => Math.abs(value) === Infinity)
        ? 'Infinite values are left out' : '');
    if (low > high) return card(chart.title, help, remark('There is no value to draw.'));

    // An axis that comes near to 0 starts there.
    const frame = frameFor(chart.title, low > 0 && low < high / 2 ? [0, ...all] : all,
                           chart.unit ?? '', chart.across);
    const xs = times.map(axisBelow(frame, times));
    for (const {values, colour} of series) {
        const [line, dots] = lineAndDots(xs, values, frame.y);
        frame.root.append(svg('path', {class: 'line', stroke: colour, d: line}),
            svg('path', {stroke: colour, 'stroke-width': 6, 'stroke-linecap': 'round', d: dots}));
    }

    const marks = frame.root.appendChild(svg('g')), legend = html('div', {class: 'legend'});
    /** @type {(index: number) => void} */
    const point = index => {
        const at = index < 0 ? times.length - 1 : index;
        legend.replaceChildren(html('b', {}, `${capitalised(chart.across)} ${moment(times[at])}`),
            ...series.map(one => html('span', {}, swatch(one.colour),
                                      `${one.name} ${figure(one.values[at])}`)));
        marks.replaceChildren();
        if (index < 0) return;
        marks.append(svg('path', {class: 'base', d: `M${xs[at]} ${frame.top}V${frame.bottom}`}));
        for (const one of series.filter(({values}) => isFinite(values[at])))
            marks.append(svg('circle', {cx: xs[at], cy: frame.y(one.values[at]), r: 3.5,
                                        fill: one.colour}));
    };
    followPointer(frame.root, times.length, x => nearest(xs, x * WIDTH), point);
    point(-1);
    return card(chart.title, help, frame.root, legend);
}
