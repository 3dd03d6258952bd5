// The population by sex and age, year by year, against the outline of the first.

/** @typedef {{from: number, to: number, males: number, females: number}} AgeGroup */
/** @typedef {{year: number, groups: AgeGroup[]}} Pyramid */

const IS_MALE = /^m(ales?)?$/i, IS_FEMALE = /^f(emales?)?$/i;

/** Rows that differ only in further columns are added up.
 * @type {(table: Table) => Pyramid[]} */
function pyramidsOf(table) {
    const SEX = 1, FROM = 2, TO = 3, COUNT = 4;
    /** @type {(rows: Cell[][], sex: RegExp) => number} */
    const persons = (rows, sex) =>
        sumOf(rows.filter(row => sex.test(String(row[SEX]))).map(row => numberOf(row[COUNT]))
                  .filter(isFinite));
    return rowsByTime(table).map(([year, rows]) => ({
        year,
        groups: [...groupBy(rows, row => numberOf(row[FROM]))]
            .filter(([from]) => isFinite(from))
            .map(([from, same]) => ({from, to: numberOf(same[0][TO]) || Infinity,
                                     males: persons(same, IS_MALE),
                                     females: persons(same, IS_FEMALE)}))
            .sort((a, b) => a.from - b.from),
    })).filter(pyramid => pyramid.groups.length > 0);
}

/** A group is taken to be spread evenly over its ages.
 * @type {(pyramid: Pyramid, age: number) => number} */
function personsUnder(pyramid, age) {
    return sumOf(pyramid.groups.map(group => {
        const share = age >= group.to ? 1 : Math.max(0, age - group.from) / (group.to - group.from);
        return share * (group.males + group.females);
    }));
}

/** @type {(pyramid: Pyramid) => number} */
function medianAge(pyramid) {
    let left = personsUnder(pyramid, Infinity) / 2;
    for (const {from, to, males, females} of pyramid.groups) {
        if (left > 0 && left <= males + females)
            return from + (to - from) * left / (males + females);
        left -= males + females;
    }
    return NaN;
}

/** The shares aged 0 to 14, 15 to 64, and 65 or more.
 * @type {(pyramid: Pyramid) => number[]} */
function broadAges(pyramid) {
    if (pyramid.groups.some(group => group.to === Infinity && group.from < 65))
        return [NaN, NaN, NaN];
    const [young, notOld, all] = [15, 65, Infinity].map(age => personsUnder(pyramid, age));
    return [young / all, (notOld - young) / all, (all - notOld) / all];
}

/** @type {(value: number, digits: number) => string} */
function fixed(value, digits) {
    return isFinite(value) ? value.toFixed(digits) : 'no value';
}

/** @type {(pyramid: Pyramid) => HTMLElement} */
function pyramidFacts(pyramid) {
    const [young, working, old] = broadAges(pyramid);
    const males = sumOf(pyramid.groups.map(group => group.males));
    const females = sumOf(pyramid.groups.map(group => group.females));
    return facts([
        ['Population', countInWords(males + females)],
        ['Median age', fixed(medianAge(pyramid), 1)],
        ['Aged 65+', percent(old)],
        ['Dependency ratio', fixed(100 * (young + old) / working, 1),
         '0–14 and 65+ per 100 aged 15–64'],
        ['Sex ratio', fixed(100 * males / females, 1), 'males per 100 females'],
    ]);
}

/** @type {(group: AgeGroup) => string} */
function agesInWords({from, to}) {
    if (to === Infinity) return `${from}+`;
    return to - from === 1 ? String(from) : `${from}–${to - 1}`;
}

/** Draws the axes, and gives the paths for a side, which is -1 for males and 1 for females. A bar's
 * area stands for its persons, so a group of unusual width is drawn as one of the usual would be.
 * @type {(root: SVGElement, pyramids: Pyramid[], width: number, height: number) => {
 *     bar: (group: AgeGroup, side: number) => string, ageAt: (y: number) => number,
 *     outline: (pyramid: Pyramid, side: number) => string}} */
function pyramidFrame(root, pyramids, width, height) {
    const groups = pyramids.flatMap(pyramid => pyramid.groups);
    const widths = pyramids[0].groups.map(group => group.to - group.from).filter(isFinite);
    const usual = widths.sort((a, b) => a - b)[widths.length >> 1] || 5;
    /** @type {(group: AgeGroup) => number} */
    const end = group => isFinite(group.to) ? group.to : group.from + usual;
    /** @type {(group: AgeGroup, side: number) => number} */
    const length = (group, side) =>
        (side < 0 ? group.males : group.females) * usual / (end(group) - group.from);

    const middle = width / 2, gap = 19, top = 24, bottom = height - 40;
    const lengths = groups.flatMap(group => [0, length(group, -1), length(group, 1)]);
    const axis = axisOver(lengths, width > WIDTH ? 5 : 2), labels = tickLabels(axis);
    const reach = scale(0, axis.high, gap, middle - 26), oldest = rangeOf(groups.map(end))[1];
    const y = scale(0, oldest, bottom, top);
    for (const side of [-1, 1])
        axis.ticks.forEach((tick, index) => {
            const x = middle + side * reach(tick);
            root.append(svg('path', {class: 'grid', d: `M${x} ${top}V${bottom}`}),
                        label(x, bottom + 16, 'middle', labels[index]));
        });
    for (const age of axisOver([0, oldest], 12).ticks.filter(tick => tick <= oldest))
        root.append(label(middle, y(age) + 4, 'middle', String(age)));
    root.append(label(middle, top - 10, 'middle', 'age'),
                label(middle, height - 4, 'middle', `persons in each ${usual}-year age group`));

    const space = (bottom - top) * usual / oldest > 6 ? 1 : 0;
    /** @type {(group: AgeGroup, side: number) => number} */
    const tip = (group, side) => middle + side * reach(length(group, side) || 0);
    return {
        ageAt: place => oldest * (bottom - place) / (bottom - top),
        bar: (group, side) => `M${middle + side * gap} ${y(group.from)}H${tip(group, side)}` +
                              `V${y(end(group)) + space}H${middle + side * gap}z`,
        outline: (pyramid, side) => `M${middle + side * gap} ${bottom}` +
            pyramid.groups.map(group => `H${tip(group, side)}V${y(end(group))}`).join(''),
    };
}

/** @type {(table: Table, pyramids: Pyramid[]) => HTMLElement} */
function pyramidChart(table, pyramids) {
    const title = 'Population by sex and age', first = pyramids[0];
    const [width, height] = window.innerWidth < 600 ? [WIDTH, 360] : [760, 470];
    const root = drawing(title, width, height);
    const frame = pyramidFrame(root, pyramids, width, height);
    const sides = [MALE, FEMALE].map(fill => svg('path', {class: 'bars', fill, opacity: 0.8}));
    const mark = svg('path', {opacity: 0.25});
    const year = svg('text', {class: 'year', x: width - 28, y: 56, 'text-anchor': 'end'});
    root.append(...sides, mark, year,
        svg('path', {class: 'outline', d: frame.outline(first, -1) + frame.outline(first, 1)}));

    const legend = html('div', {class: 'legend'}), summary = html('div');
    let shown = first, pointed = -1;
    /** @type {(index: number) => void} */
    const point = index => {
        const group = shown.groups[pointed = index];
        mark.setAttribute('d', group ? frame.bar(group, -1) + frame.bar(group, 1) : '');
        legend.replaceChildren(
            html('span', {}, swatch(MALE), group ? `Males ${figure(group.males)}` : 'Males'),
            html('span', {}, swatch(FEMALE),
                 group ? `Females ${figure(group.females)}` : 'Females'),
            group ? html('b', {}, `aged ${agesInWords(group)}`)
                  : html('span', {}, swatch('none', 'hollow'), `In ${moment(first.year)}`));
    };
    /** @type {(index: number) => void} */
    const show = index => {
        shown = pyramids[index];
        sides.forEach((path, at) =>
            path.setAttribute('d',
                shown.groups.map(group => frame.bar(group, 2 * at - 1)).join('')));
        year.textContent = moment(shown.year);
        summary.replaceChildren(pyramidFacts(shown));
        point(pointed);
    };
    followPointer(root, first.groups.length, (_, y) => {
        const age = frame.ageAt(y * height);
        return shown.groups.findIndex(group => group.from <= age && age < group.to);
    }, point);
    const open = first.groups.find(group => group.to === Infinity);
    const lost = table.rows.filter(([year, sex, from, , count]) =>
        !isFinite(sumOf([year, from, count].map(numberOf))) ||
        ![IS_MALE, IS_FEMALE].some(pattern => pattern.test(String(sex)))).length;
    const help = sentences(
        open ? `The top bar is everyone aged ${open.from} or more` : '',
        lost ? `Left out for lack of a known sex or a number: ${counted(lost, 'row')}` : '',
        thinning(table));
    return enlarged(card(title, help, root, legend,
                         player('year', pyramids.map(pyramid => pyramid.year), show), summary));
}
