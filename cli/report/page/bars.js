// Bars, which may change over time on an axis that stays.

/**
 * @typedef {object} Bars
 * @property {string} title
 * @property {string} help
 * @property {string} across what the bars are of
 * @property {string[]} names
 * @property {number[][]} frames a value for each name, at each of the times
 * @property {{name: string, colour: string, frames: number[][]}[]} [parts] which are stacked, and
 *     add up to the frames
 * @property {{name: string, times: number[]}} [over] if there are times
 * @property {number[]} [edges] of bins, one more than the names; they take their place on the axis
 * @property {string} [unit]
 */

const MOST_SLANTED = 18;

/** @type {(frame: Frame, names: string[], isSlanted: boolean) => void} */
function nameBars(frame, names, isSlanted) {
    const width = (frame.right - frame.left) / names.length;
    const longest = Math.min(12, rangeOf(names.map(name => name.length))[1]);
    const needed = Math.ceil((LETTER * longest + 12) / width);
    const every = isSlanted ? 1 : axisOver([0, needed], 1).step;
    for (let index = 0; index < names.length; index += every) {
        const x = frame.left + (index + 0.5) * width, y = frame.bottom + 12;
        if (isSlanted)
            frame.root.append(withAttributes(label(x + 3, y, 'end', shortened(names[index], 10)),
                                             {transform: `rotate(-45 ${x + 3} ${y})`}));
        else
            tickBelow(frame, x, shortened(names[index], 12));
    }
}

/** With the values of one bar, if `index` is not -1.
 * @type {(chart: Bars, frame: number, index: number) => Child[]} */
function barLegend({across, names, frames, parts}, frame, index) {
    const values = frames[frame], at = index < 0 ? values.indexOf(rangeOf(values)[1]) : index;
    const which = `${across} ${shortened(names[at] ?? '', 60)}`;
    if (!parts)
        return at < 0 ? [] :
            [`${index < 0 ? 'Highest: ' : ''}${which}, with ${figure(values[at])}`];
    return [index < 0 ? '' : html('b', {}, which), ...parts.map(part => html('span', {},
        swatch(part.colour), part.name, index < 0 ? '' : ` ${figure(part.frames[frame][at])}`))];
}

/** @type {(chart: Bars) => HTMLElement} */
function barChart(chart) {
    const {names, frames} = chart;
    const longest = rangeOf(names.map(name => name.length))[1];
    const isSlanted = !chart.edges && longest > 3 && names.length <= MOST_SLANTED &&
                      (LETTER * longest + 8) * names.length > WIDTH - 70;
    const frame = frameFor(chart.title, [0, ...frames.flat()], chart.unit ?? '', chart.across,
                           isSlanted ? 58 : 18);
    if (chart.edges) axisBelow(frame, chart.edges);
    else nameBars(frame, names, isSlanted);

    const pitch = (frame.right - frame.left) / names.length;
    const width = Math.min(64, pitch < 3 ? pitch : pitch * (chart.edges ? 0.94 : 0.78));
    const parts = chart.parts ?? [{name: '', colour: COLOURS[0], frames}];
    const paths = parts.map(part => svg('path', {class: 'bars', fill: part.colour}));
    const mark = svg('path', {opacity: 0.25}), legend = html('div', {class: 'legend'});
    frame.root.append(...paths, mark);
    let shown = 0, pointed = -1;

    /** @type {(index: number, base: number, value: number) => string} */
    const bar = (index, base, value) => !isFinite(value) ? '' :
        `M${frame.left + (index + 0.5) * pitch - width / 2} ${frame.y(base)}` +
        `V${frame.y(base + value)}h${width}V${frame.y(base)}z`;
    /** @type {(index: number) => void} */
    const point = index => {
        pointed = index;
        mark.setAttribute('d', bar(index, 0, frames[shown][index]));
        legend.replaceChildren(...barLegend(chart, shown, index));
    };
    /** @type {(index: number) => void} */
    const show = index => {
        const tops = names.map(() => 0);
        shown = index;
        parts.forEach((part, position) => {
            const values = part.frames[shown];
            paths[position].setAttribute('d',
                values.map((value, at) => bar(at, tops[at], value)).join(''));
            values.forEach((value, at) => tops[at] += value || 0);
        });
        point(pointed);
    };
    followPointer(frame.root, names.length,
                  x => Math.floor((x * WIDTH - frame.left) / pitch), point);
    show(0);
    return card(chart.title, chart.help, frame.root, legend,
                chart.over ? player(chart.over.name, chart.over.times, show) : '');
}
