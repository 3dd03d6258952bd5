// The parts of the page. Text only ever becomes a text node, so no string is read as markup.

/** @typedef {Node | string} Child */
/** @typedef {Record<string, string | number>} Attributes */

const COLOURS = ['#1f6fb2', '#d9622b', '#1a936f', '#b05aa0', '#d9a400', '#58b0e0', '#7a5c44',
                 '#66707c', '#9bbf30', '#c2334d'];
const MALE = COLOURS[0], FEMALE = COLOURS[1];

/** @type {(index: number) => string} */
function colourAt(index) {
    return COLOURS[index] ?? `hsl(${index * 137.5 % 360}, 55%, 55%)`;
}

/** @type {<E extends Element>(element: E, attributes: Attributes) => E} */
function withAttributes(element, attributes) {
    for (const [name, value] of Object.entries(attributes))
        element.setAttribute(name, String(value));
    return element;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes,
 *     ...children: Child[]) => HTMLElementTagNameMap[K]} */
function html(tag, attributes = {}, ...children) {
    const element = withAttributes(document.createElement(tag), attributes);
    element.append(...children);
    return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
function svg(tag, attributes = {}, ...children) {
    const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
    element.append(...children);
    return withAttributes(element, attributes);
}

/** @type {(text: string) => HTMLElement} */
function remark(text) {
    return html('p', {class: 'faint'}, text);
}

/** @type {(title: string, help: string, ...children: Child[]) => HTMLElement} */
function card(title, help, ...children) {
    const caption = html('figcaption', {}, html('h3', {}, title), remark(help));
    return html('figure', {class: 'card'}, caption, ...children);
}

/** @type {(element: HTMLElement) => HTMLElement} */
function enlarged(element) {
    element.classList.add('large');
    return element;
}

/** None, if there is no card.
 * @type {(list: HTMLElement[]) => HTMLElement[]} */
function cards(list) {
    return list.length ? [html('div', {class: 'cards'}, ...list)] : [];
}

/** Each is a name, a value and perhaps a remark.
 * @type {(list: string[][]) => HTMLElement} */
function facts(list) {
    return html('dl', {class: 'facts'}, ...list.map(([name, value, more]) =>
        html('div', {}, html('dt', {}, name), html('dd', {}, value),
             more ? html('dd', {class: 'faint'}, more) : '')));
}

/** @type {(background: string, kind?: string) => HTMLElement} */
function swatch(background, kind = '') {
    const element = html('span', {class: `swatch ${kind}`});
    element.style.background = background;
    return element;
}

/** @type {(columns: string[], rows: Cell[][]) => HTMLElement} */
function tableOf(columns, rows) {
    const isNumeric = columns.map((_, index) => rows.some(row => typeof row[index] === 'number'));
    /** @type {(tag: 'th' | 'td', row: Cell[]) => HTMLElement} */
    const line = (tag, row) => html('tr', {}, ...row.map((cell, index) =>
        html(tag, {class: isNumeric[index] ? 'number' : ''}, String(cell ?? ''))));
    const table = html('table', {}, line('th', columns), ...rows.map(row => line('td', row)));
    return html('div', {class: 'scroll', tabindex: 0}, table);
}

/** A slider over `times` and a button that plays them. It shows the last at once.
 * @type {(name: string, times: number[], show: (index: number) => void) => HTMLElement} */
function player(name, times, show) {
    const last = times.length - 1;
    const slider = html('input', {type: 'range', min: 0, max: last, 'aria-label': name});
    const button = html('button', {type: 'button'}, 'Play');
    const shown = html('output', {'aria-live': 'off'});
    shown.style.minWidth = `${rangeOf(times.map(time => moment(time).length))[1] + 1}ch`;
    let timer = 0;

    /** @type {(index: number) => void} */
    const go = index => {
        slider.value = String(index);
        shown.textContent = moment(times[index]);
        slider.setAttribute('aria-valuetext', shown.textContent);
        show(index);
    };
    const pause = () => {
        clearInterval(timer);
        timer = 0;
        button.textContent = 'Play';
    };
    const step = () => {
        go(Math.min(slider.valueAsNumber + 1, last));
        if (slider.valueAsNumber === last) pause();
    };
    const play = () => {
        if (slider.valueAsNumber === last) go(0);
        timer = setInterval(step, Math.min(400, Math.max(30, 8000 / times.length)));
        button.textContent = 'Pause';
    };
    button.addEventListener('click', () => timer ? pause() : play());
    slider.addEventListener('input', () => {
        pause();
        go(slider.valueAsNumber);
    });
    go(last);
    const controls = last > 0 ? [button, slider] : [];
    return html('div', {class: 'player'}, ...controls, html('span', {class: 'faint'}, name), shown);
}

/** Tells which of `count` items the pointer or the arrow keys are at, and -1 once they leave.
 * `find` gets shares of the plot's width and height.
 * @type {(plot: SVGElement | HTMLElement, count: number, find: (x: number, y: number) => number,
 *     point: (index: number) => void) => void} */
function followPointer(plot, count, find, point) {
    let current = -1;
    /** @type {(index: number) => void} */
    const go = index => point(current = index >= 0 && index < count ? index : -1);
    /** @type {(event: Event) => void} */
    const move = event => {
        if (!(event instanceof PointerEvent)) return;
        const box = plot.getBoundingClientRect();
        go(find((event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height));
    };
    plot.setAttribute('tabindex', '0');
    plot.addEventListener('pointermove', move);
    plot.addEventListener('pointerdown', move);
    plot.addEventListener('pointerleave', () => go(-1));
    plot.addEventListener('blur', () => go(-1));
    plot.addEventListener('keydown', event => {
        const key = event instanceof KeyboardEvent ? event.key : '';
        if (key === 'ArrowLeft') go(current < 0 ? count - 1 : Math.max(0, current - 1));
        if (key === 'ArrowRight') go(Math.min(count - 1, current + 1));
    });
}
