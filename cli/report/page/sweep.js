// The report of a sweep. Menus choose among its settings, which count from 1.

/**
 * The sweep.json.
 * @typedef {{model: string, version: string, command: string[], swept: string[],
 *     parameters: Record<string, string[]>, options: Record<string, string>, measures: string[],
 *     about: {model: ?string, measures: Record<string, ?string>}, settings: number,
 *     replications: number, runs: number, failed_runs: number, notes: string[],
 *     failures: {setting: number, replication: number, seed: number, error: string}[]}} Sweep
 */

/** @typedef {{rows: Cell[][], isCut: boolean}} SweepTable */

/**
 * @typedef {object} SweepData
 * @property {Sweep} sweep
 * @property {SweepTable} summary measure, runs, mean, sd, ci_low, ci_high, min, max, setting
 * @property {SweepTable} bands measure, time, runs, mean, ci_low, ci_high, setting
 */

/** For each swept parameter, the position of a value, or EVERY_VALUE.
 * @typedef {number[]} Choice */

const EVERY_VALUE = -1, MOST_ERROR_BARS = 25, MOST_CURVES = 500, SUMMARY_ROWS = 600;

/** @type {(row: Cell[]) => number} */
function settingOfRow(row) {
    return numberOf(row[row.length - 1]);
}

/** @type {(sweep: Sweep, setting: number) => Choice} */
function choiceOf(sweep, setting) {
    let span = sweep.settings;
    return sweep.swept.map(name => {
        const count = sweep.parameters[name].length;
        span /= count;
        return Math.floor((setting - 1) / span) % count;
    });
}

/** @type {(sweep: Sweep, choice: Choice) => string} */
function choiceInWords(sweep, choice) {
    return sweep.swept.flatMap((name, axis) =>
        choice[axis] === EVERY_VALUE ? [] : `${name}=${sweep.parameters[name][choice[axis]]}`)
        .join(' ');
}

/** The chosen rows as curves: one for each setting of the parameters that are left open, but for
 * the one that is `across`.
 * @type {(sweep: Sweep, rows: Cell[][], choice: Choice, across: number,
 *     pointOf: (row: Cell[], own: Choice) => Estimate) => Curve[]} */
function curvesOf(sweep, rows, choice, across, pointOf) {
    /** @type {(axis: number) => boolean} */
    const isOpen = axis => choice[axis] === EVERY_VALUE && axis !== across;
    const chosen = [...groupBy(rows, settingOfRow)].sort((a, b) => a[0] - b[0])
        .map(([setting, own]) => ({own, at: choiceOf(sweep, setting)}))
        .filter(({at}) => at.every((value, axis) =>
            isOpen(axis) || axis === across || value === choice[axis]));
    const groups = groupBy(chosen, ({at}) =>
        choiceInWords(sweep, at.map((value, axis) => isOpen(axis) ? value : EVERY_VALUE)));
    return [...groups].map(([name, members]) => ({
        name,
        points: members.flatMap(({own, at}) => own.map(row => pointOf(row, at)))
            .filter(point => isFinite(point.x)).sort((a, b) => a.x - b.x),
    }));
}

/** @type {(sweep: Sweep, measure: string, chart: Omit<Bands, 'help'>, fixed: Choice) =>
 *     HTMLElement} */
function sweepChart(sweep, measure, chart, fixed) {
    const own = new Map([['end_time', 'the model time at which a run ended'],
                         ['committed_events', "the model's events in a run"]]);
    const help = own.get(measure) ?? sweep.about.measures[measure.replace(/^measure\./, '')];
    const where = choiceInWords(sweep, fixed), count = chart.curves.length;
    const cut = count > MOST_CURVES ? `The first ${MOST_CURVES} of ${figure(count)} are shown` : '';
    return bandChart({...chart, curves: chart.curves.slice(0, MOST_CURVES),
                      help: sentences(help, where && `With ${where}`, cut)});
}

/** @type {(measure: string) => string} */
function measureTitle(measure) {
    return capitalised(spaced(measure.replace(/^measure\./, '')));
}

/** @type {(data: SweepData, choice: Choice) => HTMLElement[]} */
function chartsOverTime({sweep, bands}, choice) {
    /** @type {(row: Cell[]) => Estimate} */
    const pointOf = row => {
        const [, x, , mean, low, high] = row.map(numberOf);
        return {x, mean, low, high};
    };
    return [...groupBy(bands.rows, row => String(row[0]))].map(([measure, rows]) =>
        sweepChart(sweep, measure, {title: measureTitle(measure), across: 'time', hasBars: false,
                                    curves: curvesOf(sweep, rows, choice, -1, pointOf)}, choice));
}

/** @type {(row: Cell[], x: number) => Estimate} */
function finalOf(row, x) {
    const [, , mean, , low, high] = row.map(numberOf);
    return {x, mean, low, high};
}

/** The rows of summary.csv by measure. An end that all runs share is not worth a chart, nor are the
 * events of a model that has measures.
 * @type {(data: SweepData) => [string, Cell[][]][]} */
function finalsByMeasure({sweep, summary}) {
    return [...groupBy(summary.rows, row => String(row[0]))].filter(([measure, rows]) => {
        if (measure === 'committed_events') return !sweep.measures.length;
        const [least, greatest] = rangeOf(rows.flatMap(row => [row[6], row[7]].map(numberOf)));
        return measure !== 'end_time' || least < greatest;
    });
}

/** @type {(data: SweepData, choice: Choice) => HTMLElement[]} */
function chartsAtTheEnd(data, choice) {
    const {sweep} = data;
    return sweep.swept.flatMap((across, axis) => {
        const values = sweep.parameters[across];
        const isQuantity = values.every(value => /^-?\d[\d.e+-]*$/.test(value) && isFinite(+value));
        /** @type {(row: Cell[], at: Choice) => Estimate} */
        const pointOf = (row, at) => finalOf(row, isQuantity ? +values[at[axis]] : at[axis]);
        return finalsByMeasure(data).map(([measure, rows]) => sweepChart(sweep, measure, {
            title: `${measureTitle(measure)} by ${across}`,
            across,
            curves: curvesOf(sweep, rows, choice, axis, pointOf),
            hasBars: values.length <= MOST_ERROR_BARS || !isQuantity,
            names: isQuantity ? undefined : values,
        }, choice.map((value, other) => other === axis ? EVERY_VALUE : value)));
    });
}

/** At first as many parameters are left open as the colours can tell apart, and at least one.
 * @type {(data: SweepData, chartsOf: (data: SweepData, choice: Choice) => HTMLElement[]) =>
 *     HTMLElement[]} */
function withMenus(data, chartsOf) {
    const {swept, parameters} = data.sweep, charts = html('div', {class: 'cards'});
    let settings = 1;
    const menus = swept.map((name, axis) => {
        const menu = html('select', {}, html('option', {value: EVERY_VALUE}, 'all'));
        parameters[name].forEach((text, value) => menu.append(html('option', {value}, text)));
        settings *= parameters[name].length;
        menu.value = String(axis === 0 || settings <= NAMED_CURVES ? EVERY_VALUE : 0);
        return menu;
    });
    const draw = () => {
        const list = chartsOf(data, menus.map(menu => +menu.value));
        charts.replaceChildren(...(list.length === 1 ? list.map(enlarged) : list));
    };
    for (const menu of menus) menu.addEventListener('change', draw);
    draw();
    const labels = menus.map((menu, axis) => html('label', {}, `${swept[axis]} `, menu));
    const needsMenus = menus.length > (chartsOf === chartsAtTheEnd ? 1 : 0);
    if (!charts.children.length) return [];
    return needsMenus ? [html('div', {class: 'menus'}, ...labels), charts] : [charts];
}

/** @type {(table: SweepTable, file: string) => HTMLElement[]} */
function remarkOnCut({rows, isCut}, file) {
    const shown = figure(new Set(rows.map(settingOfRow)).size);
    return isCut ? [remark(`Only the first ${shown} settings are here; ${file} has all.`)] : [];
}

/** @type {(data: SweepData) => HTMLElement[]} */
function overTimeSection(data) {
    if (!data.sweep.measures.length) return [remark('These runs computed no measures.')];
    return [...remarkOnCut(data.bands, 'bands.csv'), ...withMenus(data, chartsOverTime)];
}

/** @type {(data: SweepData) => HTMLElement[]} */
function atTheEndSection(data) {
    if (data.sweep.swept.length)
        return [...remarkOnCut(data.summary, 'summary.csv'),
                ...withMenus(data, chartsAtTheEnd)];
    return [facts(finalsByMeasure(data).map(([measure, [row]]) => [
        measureTitle(measure), estimateInWords(finalOf(row, 0)),
        row[6] === row[7] ? ''
            : `runs from ${figure(numberOf(row[6]))} to ${figure(numberOf(row[7]))}`]))];
}

/** @type {(data: SweepData) => HTMLElement[]} */
function failuresSection({sweep}) {
    if (!sweep.failures.length) return [];
    const rows = sweep.failures.map(({setting, replication, seed, error}) =>
        [choiceInWords(sweep, choiceOf(sweep, setting)), replication, seed, error]);
    return [html('details', {open: ''},
        html('summary', {}, rows.length < sweep.failed_runs
            ? `The first ${rows.length}; runs.csv has all` : counted(rows.length, 'run')),
        tableOf(['Setting', 'Replication', 'Seed', 'Error'], rows))];
}

/** @type {(data: SweepData) => HTMLElement[]} */
function designSection({sweep}) {
    const words = sweep.command.filter(word => !word.startsWith('--force'))
        .map(word => /^[\w./=,:-]+$/.test(word) ? word : quoted(word));
    return [
        html('p', {}, 'This command resumes the sweep, or with more replications extends it:'),
        html('pre', {}, `weft sweep ${words.join(' ')}`),
        remark(`Weft ${sweep.version} began it. Every setting has the same seeds.`),
        html('details', {class: 'settings', open: ''},
             html('summary', {}, 'Parameters and options given'),
             tableOf(['Name', 'Values'], [
                 ...Object.entries(sweep.parameters).map(([name, values]) =>
                     [name, shortened(values.join(', '), 2000)]),
                 ...Object.entries(sweep.options).map(([name, value]) => [`--${name}`, value])])),
    ];
}

/** @type {(data: SweepData) => HTMLElement[]} */
function sweepTablesSection({sweep, summary: {rows: summary}}) {
    const rows = summary.slice(0, SUMMARY_ROWS).map(row => [
        ...choiceOf(sweep, settingOfRow(row)).map((at, axis) =>
            sweep.parameters[sweep.swept[axis]][at]),
        ...row.slice(0, -1).map(cell => typeof cell === 'number' && !Number.isInteger(cell)
            ? Number(cell.toPrecision(6)) : cell)]);
    const files = [['runs.csv', 'a row for each run'], ['summary.csv', 'the means at the end'],
                   ['bands.csv', 'the means over time']];
    return [
        ...files.map(([file, help]) => html('p', {}, html('a', {href: `./${file}`}, file),
                                            ` has ${help}.`)),
        html('details', {},
             html('summary', {}, html('b', {}, 'summary.csv'),
                  rows.length < summary.length ? `: its first ${rows.length} rows` : ''),
             tableOf([...sweep.swept, 'measure', 'runs', 'mean', 'sd', 'ci_low', 'ci_high', 'min',
                      'max'], rows)),
    ];
}

/** @type {(data: SweepData) => HTMLElement} */
function sweepHeading({sweep}) {
    const {settings, replications, runs, failed_runs: failed} = sweep;
    const header = html('header', {}, html('h1', {}, sweep.model), html('p', {}, sentences(
        sweep.about.model?.split('\n')[0],
        `A sweep of ${counted(settings, 'setting')} with ${counted(replications, 'replication')}`,
        replications > 1 ? 'Bands, bars and ± are 95% confidence intervals of the mean'
                         : 'Confidence intervals need at least two')));
    const alerts = [
        runs < settings * replications &&
            `The sweep is unfinished: this is ${figure(runs)} of its ` +
            `${counted(settings * replications, 'run')}.`,
        failed > 0 && `${figure(failed)} of ${counted(runs, 'run')} failed. The means leave out ` +
                      'failed runs.'];
    for (const alert of alerts)
        if (alert) header.append(html('p', {class: 'error', role: 'alert'}, html('b', {}, alert)));
    for (const note of sweep.notes)
        header.append(html('p', {class: 'note'}, html('b', {}, 'Note: '), String(note)));
    return header;
}

/** @type {[string, (data: SweepData) => HTMLElement[]][]} */
const SWEEP_SECTIONS = [
    ['Over time', overTimeSection],
    ['At the end', atTheEndSection],
    ['Failed runs', failuresSection],
    ['Settings', designSection],
    ['Tables', sweepTablesSection],
];
