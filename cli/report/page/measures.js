// The measures of any model: a chart for each map, column of measures.csv and histogram.

/** @type {(data: Data) => string} */
function timeName(data) {
    if (data.run.about.stepped) return 'tick';
    return data.tables.some(table => table.role === 'demography') ? 'year' : 'time';
}

/** @type {(data: Data, table: Table, name: string) => string} */
function measureHelp(data, table, name) {
    const about = data.run.about.measures[name];
    const span = about.cumulative ? 'of all values since the start' : 'at each sample';
    const how = about.cumulative && about.kind === 'sum'
        ? 'a running total' : `${about.kind} ${span}`;
    const isOneValue = data.run.about.stepped && !about.cumulative && about.kind !== 'histogram';
    return sentences(about.help, isOneValue ? '' : how, thinning(table));
}

/** @type {(data: Data, table: Table) => HTMLElement[]} */
function measureCharts(data, table) {
    return table.columns.slice(1).map(name => lineChart({
        title: capitalised(spaced(name)),
        help: measureHelp(data, table, name),
        across: timeName(data),
        times: columnOf(table, 'time'),
        series: [{name: '', values: columnOf(table, name)}],
    }));
}

/** The open bins are left out while they stay empty. Otherwise they are as wide as the others.
 * @type {(data: Data, table: Table) => HTMLElement} */
function histogramChart(data, table) {
    const FROM = 1, TO = 2, COUNT = 3;
    const title = capitalised(spaced(table.name)), samples = rowsByTime(table);
    const bins = [...groupBy(table.rows, row => numberOf(row[FROM]))]
        .map(([from, rows]) => ({from, to: numberOf(rows[0][TO]), rows}))
        .filter(bin => isFinite(bin.to - bin.from) || bin.rows.some(row => row[COUNT]))
        .sort((a, b) => a.from - b.from);
    const closed = bins.find(bin => isFinite(bin.to - bin.from));
    const help = measureHelp(data, table, table.name);
    if (!closed || !samples.length) return card(title, help, remark('There is no value to draw.'));

    const width = closed.to - closed.from, last = bins[bins.length - 1];
    return barChart({
        title,
        help: sentences(help, isFinite(bins[0].from) ? '' : 'The first bar has all below it',
                        isFinite(last.to) ? '' : 'The last bar has all above it'),
        across: spaced(table.name),
        unit: 'count',
        names: bins.map(bin => `${moment(bin.from)} to ${moment(bin.to)}`),
        edges: [...bins.map(bin => isFinite(bin.from) ? bin.from : bin.to - width),
                isFinite(last.to) ? last.to : last.from + width],
        frames: samples.map(([, rows]) => {
            const counts = new Map(rows.map(row => [numberOf(row[FROM]), numberOf(row[COUNT])]));
            return bins.map(bin => counts.get(bin.from) ?? NaN);
        }),
        over: {name: timeName(data), times: samples.map(([time]) => time)},
    });
}

/** @type {(data: Data) => HTMLElement[]} */
function measuresSection(data) {
    return cards([
        ...mapCharts(data),
        ...pictureCharts(data),
        ...data.tables.filter(table => table.role === 'measures')
            .flatMap(table => measureCharts(data, table)),
        ...data.tables.filter(table => table.role === 'histogram')
            .map(table => histogramChart(data, table)),
    ]);
}
