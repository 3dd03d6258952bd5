// What was run, how it went, and what it wrote.

const SHOWN_ROWS = 50;

/** @type {(data: Data) => string} */
function endingOf(data) {
    const endings = new Map([
        ['until', 'to'], ['drained', 'until it ran out of events at'],
        ['stopped', 'until it stopped itself at'], ['interrupted', 'until it was interrupted at']]);
    const {start_time: start, end_time: end, stop_reason: reason, options} = data.run;
    return `It ran from ${timeName(data)} ${moment(numberOf(start))} ` +
           `${endings.get(reason) ?? 'until it failed at'} ${moment(numberOf(end))}, ` +
           `with seed ${options.seed}.`;
}

/** @type {(data: Data) => HTMLElement} */
function heading(data) {
    const {model, about, error, notes, stop_reason: reason} = data.run;
    const header = html('header', {}, html('h1', {}, model),
        html('p', {}, sentences(about.model?.split('\n')[0], endingOf(data))));
    if (error !== null) {
        const what = reason === 'interrupted' ? 'was interrupted' : 'failed';
        header.append(html('p', {class: 'error', role: 'alert'},
            html('b', {}, `The run ${what}, so its results are incomplete.`),
            error === 'interrupted' ? '' : `\n${error}`));
    }
    const guesses = data.tables.filter(table => table.isGuessed).map(({name}) =>
        `${name}.csv is not UTF-8, and was read as Latin-1; if names look wrong, save it as UTF-8`);
    for (const note of [...notes, ...guesses])
        header.append(html('p', {class: 'note'}, html('b', {}, 'Note: '), String(note)));
    return header;
}

/** @type {(title: string, help: string, unit: string, values: number[]) => HTMLElement} */
function workerChart(title, help, unit, values) {
    return barChart({title, help, unit, across: 'worker', names: [...values.keys()].map(String),
                     frames: [values]});
}

/** @type {(run: Run) => HTMLElement} */
function busyChart({placement, run_seconds: seconds}) {
    return workerChart("Each worker's busy time", `The run took ${durationInWords(seconds)}.`,
                       'seconds', placement.map(load => load.busy_seconds));
}

/** @type {(run: Run) => HTMLElement[]} */
function loadCharts(run) {
    if (!run.placement.length) return [];
    return [
        workerChart("Each worker's events", "With those undone, and Weft's own messages.", 'events',
                    run.placement.map(load => load.processed_events)),
        busyChart(run),
        workerChart("Each worker's LPs", 'At the end of the run.', 'LPs',
                    run.placement.map(load => load.lps)),
    ];
}

/** @type {(data: Data) => HTMLElement[]} */
function performanceSection({run}) {
    if (run.about.stepped) return steppedPerformance(run);
    const undone = run.undone_events;
    return [
        facts([
            ['Events', countInWords(run.committed_events),
             `${countInWords(run.events_per_second)} a second`],
            ['Wall time', durationInWords(run.run_seconds),
             `after ${durationInWords(run.setup_seconds)} of setup`],
            ['Workers', figure(run.workers), `${run.kernel} kernel, ${counted(run.lps, 'LP')}`],
            ['Efficiency', percent(1 - undone / run.processed_events),
             'of the events processed were kept'],
            ['Rollbacks', countInWords(run.rollbacks), `${counted(undone, 'event')} undone`],
            ['Peak memory', sizeInWords(run.peak_rss_bytes)],
        ]),
        ...cards(loadCharts(run)),
        remark(`${counted(run.cross_state_visits, 'visit')} to other LPs' state, and ` +
               `${counted(run.rebinds, 'rebind')} of LPs to workers. The results do not depend ` +
               'on the workers, the kernel or the rollbacks.'),
    ];
}

/** As a shell reads it.
 * @type {(word: string) => string} */
function quoted(word) {
    return /^[\w./-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`;
}

/** @type {(data: Data) => HTMLElement[]} */
function settingsSection({run, folder}) {
    const parameters = Object.entries(run.parameters).map(([name, value]) =>
        [name, String(value ?? 'not given'), String(run.about.parameters[name] ?? '')]);
    const options = Object.entries(run.options).map(([name, value]) =>
        [`--${name}`, String(value ?? 'automatic')]);
    return [
        html('p', {}, 'To repeat the run, with its input files unchanged:'),
        html('pre', {}, `weft run --config ${quoted(`${folder}/run.json`)}`),
        remark(`Weft ${run.version} gave the tables the digest ${run.digest}.`),
        html('details', {class: 'settings', open: ''}, html('summary', {}, 'Parameters'),
             tableOf(['Name', 'Value', 'Meaning'], parameters)),
        html('details', {class: 'settings'}, html('summary', {}, 'Options'),
             tableOf(['Name', 'Value'], options)),
    ];
}

/** @type {(data: Data, table: Table) => HTMLElement} */
function tablePreview(data, table) {
    const file = `${table.name}.csv`, rows = table.rows.slice(0, SHOWN_ROWS);
    const size = (table.total === undefined ? '' : `${counted(table.total, 'row')}, `) +
                 sizeInWords(table.bytes);
    const help = table.role === 'measures' ? 'the measures at each sample'
                                           : data.run.about.tables[table.name]?.help;
    return html('details', {},
        html('summary', {}, html('b', {}, file), ' ',
             html('span', {class: 'faint'}, sentences(help, size))),
        tableOf(table.columns, rows),
        html('p', {class: 'faint'}, sentences(thinning(table),
                rows.length === table.total
                    ? '' : `These are the first ${counted(rows.length, 'row')}`,
                table.isCut && !table.frames && !table.images
                    ? 'The table is too large to be charted here' : ''),
             ' ', html('a', {href: `./${file}`}, `Open ${file}`)));
}

/** @type {(data: Data) => HTMLElement[]} */
function tablesSection(data) {
    return data.tables.map(table => tablePreview(data, table));
}
