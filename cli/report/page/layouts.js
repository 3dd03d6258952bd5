// Where the cells of a map lie on its canvas.

/** @typedef {[number, number]} Point */

/**
 * @typedef {object} Layout
 * @property {'square' | 'hexagon' | 'dot'} mark
 * @property {number} size the width of a mark
 * @property {number} height of the canvas, whose width is CANVAS
 * @property {Point[]} points the centre of each slot
 * @property {Point[]} edges pairs of slots
 * @property {string} remark
 */

const CANVAS = 1200, TALLEST = 900, MOST_ARRANGED = 600;

/** @type {(columns: number, rows: number, mark: 'square' | 'hexagon', count?: number) => Layout} */
function gridLayout(columns, rows, mark, count = columns * rows) {
    const [shift, pitch] = mark === 'hexagon' ? [0.5, Math.sqrt(3) / 2] : [0, 1];
    const tall = (rows - 1) * pitch + 1 / pitch;
    const size = Math.min(CANVAS / (columns + shift), TALLEST / tall);
    const left = (CANVAS - size * (columns + shift)) / 2;
    /** @type {Point[]} */
    const points = Array.from({length: count}, (_, slot) => {
        const row = Math.floor(slot / columns);
        return [left + size * (slot % columns + 0.5 + shift * (row % 2)),
                size * (row * pitch + 0.5 / pitch)];
    });
    return {mark, size, height: Math.ceil(size * tall), points, edges: [], remark: ''};
}

/** @type {(count: number) => Layout} */
function numberedLayout(count) {
    const columns = Math.ceil(Math.sqrt(count * CANVAS / TALLEST));
    return {...gridLayout(columns, Math.ceil(count / columns), 'square', count),
            remark: 'The LPs are in rows by number, which says nothing of their neighbours'};
}

/** Fits the points to the canvas, with y upwards.
 * @type {(places: Point[], edges: Point[], size: number, remark?: string) => Layout} */
function dotLayout(places, edges, size, remark = '') {
    const [west, east] = rangeOf(places.map(place => place[0]));
    const [south, north] = rangeOf(places.map(place => place[1]));
    const margin = size / 2 + 4;
    const fit = Math.min((CANVAS - 2 * margin) / (east - west),
                         (TALLEST - 2 * margin) / (north - south));
    const zoom = isFinite(fit) ? fit : 0;
    /** @type {Point[]} */
    const points = places.map(([x, y]) =>
        [CANVAS / 2 + zoom * (x - (west + east) / 2), margin + zoom * (north - y)]);
    return {mark: 'dot', size, height: Math.ceil(zoom * (north - south) + 2 * margin),
            points, edges, remark};
}

/** Clockwise from the top.
 * @type {(count: number) => Point[]} */
function circle(count) {
    return Array.from({length: count}, (_, index) =>
        [Math.sin(2 * Math.PI * index / count), Math.cos(2 * Math.PI * index / count)]);
}

/** Between all pairs. What cannot be reached is one step beyond the farthest that can.
 * @type {(count: number, edges: Point[]) => number[][]} */
function stepsBetween(count, edges) {
    const around = Array.from({length: count}, () => /** @type {number[]} */ ([]));
    for (const [from, to] of edges) {
        around[from].push(to);
        around[to].push(from);
    }
    const all = around.map((_, start) => {
        const steps = around.map(() => Infinity), queue = [start];
        steps[start] = 0;
        for (const from of queue)
            for (const to of around[from])
                if (steps[to] === Infinity) steps[queue[queue.push(to) - 1]] = steps[from] + 1;
        return steps;
    });
    const beyond = rangeOf(all.flat())[1] + 1;
    return all.map(steps => steps.map(step => Math.min(step, beyond)));
}

/** Stress majorisation: each point in turn goes to where its distances best match its steps. The
 * early rounds weigh all pairs alike, which unfolds the whole before the parts are settled.
 * @type {(count: number, edges: Point[]) => Point[]} */
function arranged(count, edges) {
    const steps = stepsBetween(count, edges), points = circle(count);
    for (let round = 0; round < 80; round++) {
        for (let one = 0; one < count; one++) {
            let x = 0, y = 0, weights = 0;
            for (let other = 0; other < count; other++) {
                const wanted = steps[one][other], there = points[other];
                if (other === one) continue;
                const dx = points[one][0] - there[0], dy = points[one][1] - there[1];
                const stretch = wanted / (Math.sqrt(dx * dx + dy * dy) || 1);
                const weight = round < 40 ? 1 : 1 / (wanted * wanted);
                x += weight * (there[0] + dx * stretch);
                y += weight * (there[1] + dy * stretch);
                weights += weight;
            }
            if (weights) points[one] = [x / weights, y / weights];
        }
    }
    return points;
}

/** For what is not a grid. `places` has NaN where no coordinates were given.
 * @type {(shape: string, places: Point[], edges: ?Point[]) => Layout} */
function networkLayout(shape, places, edges) {
    const count = places.length, size = Math.max(4, Math.min(48, 220 / Math.sqrt(count)));
    const onCircle = Math.min(48, 2400 / count);
    if (places.every(([x, y]) => isFinite(x + y)))
        return dotLayout(places, edges ?? [], size, edges ? '' : 'The edges are not drawn');
    if (count > MOST_ARRANGED || shape === 'none') return numberedLayout(count);
    if (shape === 'ring')
        return dotLayout(circle(count), places.map((_, at) => [at, (at + 1) % count]), onCircle);
    if (shape === 'star')
        return dotLayout([[0, 0], ...circle(count - 1)], places.map((_, at) => [0, at]), onCircle);
    if (!edges) return dotLayout(circle(count), [], onCircle, 'The edges are not drawn');
    return dotLayout(arranged(count, edges), edges, size,
                     'The regions are placed by their edges, for lack of coordinates');
}
