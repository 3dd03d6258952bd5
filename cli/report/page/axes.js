// Axes with round ticks, and the frame in which a chart is drawn.

/** @typedef {{low: number, high: number, ticks: number[], step: number}} Axis */

/**
 * @typedef {object} Frame
 * @property {SVGElement} root
 * @property {number} left
 * @property {number} right
 * @property {number} top
 * @property {number} bottom
 * @property {(value: number) => number} y
 */

const WIDTH = 380, HEIGHT = 216, LETTER = 7.6;

/** Covers the values with at most about `count` steps of 1, 2 or 5 times a power of ten.
 * @type {(values: number[], count: number) => Axis} */
function axisOver(values, count) {
    let [low, high] = rangeOf(values).map(end => Math.max(-1e307, Math.min(1e307, end)));
    if (low > high) [low, high] = [0, 1];
    const size = Math.max(Math.abs(low), Math.abs(high));
    if (size < 1e-300) [low, high] = [0, 1];
    else if (high - low < size * 1e-12) [low, high] = [low - size / 100, high + size / 100];

    const areWhole = values.every(value => !isFinite(value) || Number.isInteger(value));
    const rough = Math.max((high - low) / count, areWhole ? 1 : 0);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find(factor => factor * power >= rough * 0.999) ?? 10);
    const first = Math.floor(low / step + 1e-9), last = Math.ceil(high / step - 1e-9);
    const ticks = Array.from({length: Math.max(2, last - first + 1)},
                             (_, index) => Number(((first + index) * step).toPrecision(15)));
    return {low: ticks[0], high: ticks[ticks.length - 1], ticks, step};
}

/** All with the same unit, and as many digits as tell them apart.
 * @type {(axis: Axis) => string[]} */
function tickLabels(axis) {
    const size = Math.max(-axis.low, axis.high);
    if (size >= 1e15 || size < 1e-4)
        return axis.ticks.map(tick => tick ? tick.toExponential().replace(/^-/, '−') : '0');
    /** @type {[number, string][]} */
    const units = [[1e12, ' tn'], [1e9, ' bn'], [1e6, ' M']];
    const [unit, suffix] = units.find(([one]) => size >= one && axis.step >= one / 100) ?? [1, ''];
    const digits = Math.max(0, Math.ceil(-Math.log10(axis.step / unit) - 1e-9));
    const options = {minimumFractionDigits: digits, maximumFractionDigits: digits};
    const format = new Intl.NumberFormat('en-US', options);
    return axis.ticks.map(tick =>
        tick ? format.format(tick / unit).replace('-', '−') + suffix : '0');
}

/** @type {(low: number, high: number, from: number, to: number) => (value: number) => number} */
function scale(low, high, from, to) {
    const half = high / 2 - low / 2;
    return value => {
        const share = half > 0 ? (value / 2 - low / 2) / half : 0.5;
        return Math.round(10 * (from + Math.max(0, Math.min(1, share)) * (to - from))) / 10;
    };
}

/** @type {(x: number, y: number, anchor: string, text: string) => SVGElement} */
function label(x, y, anchor, text) {
    return svg('text', {x, y, 'text-anchor': anchor}, text);
}

/** @type {(title: string, width: number, height: number) => SVGElement} */
function drawing(title, width, height) {
    return svg('svg', {class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img',
                       'aria-label': title});
}

/** With the vertical axis drawn, and `below` left free for the labels of the other.
 * @type {(title: string, values: number[], unit: string, across: string, below?: number) => Frame}
 */
function frameFor(title, values, unit, across, below = 18) {
    const axis = axisOver(values, 5), labels = tickLabels(axis);
    const left = 10 + LETTER * Math.max(...labels.map(text => text.length));
    const right = WIDTH - 16, top = unit ? 26 : 10, bottom = HEIGHT - 18 - below;
    const y = scale(axis.low, axis.high, bottom, top);
    const root = drawing(title, WIDTH, HEIGHT);
    axis.ticks.forEach((tick, index) => root.append(
        svg('path', {class: tick === 0 ? 'base' : 'grid', d: `M${left} ${y(tick)}H${right}`}),
        label(left - 7, y(tick) + 4, 'end', labels[index])));
    root.append(label(0, 12, 'start', unit),
                label((left + right) / 2, HEIGHT - 4, 'middle', across));
    return {root, left, right, top, bottom, y};
}

/** @type {(frame: Frame, x: number, text: string) => void} */
function tickBelow(frame, x, text) {
    const half = LETTER * text.length / 2;
    frame.root.append(svg('path', {class: 'base', d: `M${x} ${frame.bottom}v4`}),
                      label(Math.min(x, WIDTH - half), frame.bottom + 17, 'middle', text));
}

/** Draws an axis from the least of the values to the greatest, and gives its scale.
 * @type {(frame: Frame, values: number[]) => (value: number) => number} */
function axisBelow(frame, values) {
    const [low, high] = rangeOf(values);
    const x = scale(low, high, frame.left, frame.right);
    /** @type {(count: number) => number[]} */
    const ticksOf = count =>
        axisOver(values, count).ticks.filter(tick => tick >= low && tick <= high);
    const longest = Math.max(...ticksOf(7).map(tick => moment(tick).length));
    const ticks = ticksOf(longest > 7 ? 3 : longest > 4 ? 5 : 7);
    for (const tick of ticks.length > 1 ? ticks : new Set([low, high]))
        tickBelow(frame, x(tick),
                  high >= 1e4 && Number.isInteger(tick) ? figure(tick) : moment(tick));
    return x;
}
