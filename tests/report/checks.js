// What browser.c asks of a page. It shares the page's scope, and each check throws if it fails.

/** @type {(holds: unknown, claim: string) => void} */
function expect(holds, claim) {
    if (!holds) throw new Error(`expected that ${claim}`);
}

/** @type {(title: string) => HTMLElement} */
function cardTitled(title) {
    const found = [...document.querySelectorAll('figure')]
        .find(element => element.querySelector('h3')?.textContent === title);
    if (!found) throw new Error(`there is no chart '${title}'`);
    return found;
}

/** @type {(title: string) => string} */
function pictureOf(title) {
    const element = cardTitled(title);
    return element.querySelector('canvas')?.toDataURL() ?? element.querySelector('img')?.src ??
           [...element.querySelectorAll('.bars, .line, .dots')]
               .map(path => path.getAttribute('d')).join('');
}

/** @type {(title: string, text: string) => void} */
function expectText(title, text) {
    const all = cardTitled(title).textContent ?? '';
    expect(all.includes(text), `'${title}' has '${text}', in '${all}'`);
}

let lastPicture = '';

/** @type {(title: string, control: string) => void} */
function focusOn(title, control) {
    const element = cardTitled(title).querySelector(control);
    if (element instanceof HTMLElement || element instanceof SVGElement) element.focus();
    expect(element === document.activeElement, `${control} of '${title}' takes the focus`);
    lastPicture = pictureOf(title);
}

/** Waits for another picture.
 * @type {(title: string) => Promise<void>} */
async function expectChange(title) {
    for (let tries = 0; tries < 1000 && pictureOf(title) === lastPicture; tries++)
        await new Promise(resolve => setTimeout(resolve, 10));
    expect(pictureOf(title) !== lastPicture, `'${title}' changes`);
    lastPicture = pictureOf(title);
}

/** @type {(titles: string[]) => void} */
function expectSound(titles) {
    for (const title of titles) expect(pictureOf(title).length > 8, `'${title}' is drawn`);
    expect(!document.querySelector('main .error'), 'every section is drawn');
    for (const plot of document.querySelectorAll('svg'))
        expect(!/NaN|Infinity|undefined/.test(plot.outerHTML), `this is finite: ${plot.outerHTML}`);
    expect(document.scripts.length === 2 && !document.querySelector('img:not(.picture)'),
           'no text became markup');
    expect(document.title.endsWith('Weft report'), 'no text ran');
    expect(!performance.getEntriesByType('resource').length, 'nothing was requested');
    expect(document.documentElement.scrollWidth <= window.innerWidth, 'the page fits the screen');
}

/** @type {(title: string, width: number) => Promise<void>} */
async function expectImage(title, width) {
    const image = cardTitled(title).querySelector('img');
    await image?.decode();
    expect(image?.naturalWidth === width, `'${title}' is ${width} pixels wide`);
}

/** @type {(selector: string, text: string) => void} */
function expectLiteral(selector, text) {
    expect([...document.querySelectorAll(selector)].some(part => part.textContent?.includes(text)),
           `${selector} has the text ${text}`);
}

/** @type {() => void} */
function expectArithmetic() {
    const groups = [[0, 10, 30], [10, 20, 20], [20, 70, 40], [70, Infinity, 10]]
        .map(([from, to, persons]) => ({from, to, males: persons / 2, females: persons / 2}));
    expect(medianAge({year: 0, groups}) === 20, 'the median age is 20');
    expect(broadAges({year: 0, groups}).join() === '0.4,0.46,0.14', 'groups are split evenly');
    expect(tickLabels(axisOver([0.1, 0.47], 5)).join() === '0.1,0.2,0.3,0.4,0.5',
           'ticks are round');
    expect(tickLabels(axisOver([0, 2.4e6], 5))[1] === '0.5 M', 'large ticks are short');
    expect(quoted("a b'c") === "'a b'\\''c'", 'a path is quoted for the shell');
}

/** @type {() => void} */
function expectStatusesToAddUp() {
    /** @type {(title: string) => number} */
    const total = title => sumOf([...cardTitled(title).querySelectorAll('.legend > span')]
        .map(entry => Number(entry.textContent?.replace(/\D/g, ''))));
    expect(total('Count by marital status') === total('Total population'), 'everyone has a status');
}

/** @type {(data: Data) => void} */
function expectRatesApart(data) {
    expect(!['Rate', 'TFR', 'mean-wait', 'birth rate', 'deathRates'].some(canBeAdded) &&
           canBeAdded('Migrated'), 'rates are told from counts');
    /** @type {(places: number) => HTMLElement} */
    const matrix = places => {
        const rows = Array.from({length: places}, (_, at) => [2020, at, (at + 1) % places, 0.5]);
        const tidy = tidyOf(data, {name: 'moves', role: 'model', bytes: 0, every: 1, isCut: false,
                                   columns: ['year', 'from', 'to', 'Rate'], rows});
        if (!tidy) throw new Error('the table is not tidy');
        return chartsOfValue(tidy, 3)[0];
    };
    expect(matrix(3).querySelector('canvas'), 'rates have a matrix');
    expect(matrix(301).textContent?.includes('Not drawn'), 'the page says what it leaves out');
}

/** @type {(title: string, count: number) => void} */
function expectBands(title, count) {
    const bands = [...cardTitled(title).querySelectorAll('.band')];
    expect(bands.filter(band => band.getAttribute('d')).length === count,
           `'${title}' has ${count} bands`);
}
