// A run that has totals.csv, pyramid.csv and indicators.csv.

const OF_THE_YEAR = 'the year up to each date';

/** @type {(table: Table, title: string, help: string, unit: string, series: Series[]) =>
 *     HTMLElement[]} */
function yearlyChart(table, title, help, unit, series) {
    const present = series.filter(one => one.values.some(isFinite));
    if (!present.length) return [];
    return [lineChart({title, help: sentences(help, thinning(table)), unit, across: 'year',
                       times: columnOf(table, 'year'), series: present})];
}

/** For 1,000 of the mean of the year's first and last population.
 * @type {(totals: Table, events: string) => number[]} */
function crudeRates(totals, events) {
    const years = columnOf(totals, 'year'), sizes = columnOf(totals, 'population');
    const sizeIn = new Map(years.map((year, index) => [year, sizes[index]]));
    return columnOf(totals, events).map((count, index) =>
        2000 * count / (sizes[index] + (sizeIn.get(years[index] - 1) ?? NaN)));
}

/** The last value of a column, and the first.
 * @type {(table: Table, column: string, name: string, format: (value: number) => string) =>
 *     string[][]} */
function headline(table, column, name, format) {
    const index = table.columns.indexOf(column);
    const known = rowsByTime(table).map(([year, rows]) => [year, numberOf(rows[0][index])])
        .filter(([, value]) => isFinite(value));
    if (!known.length) return [];
    const [first, last] = [known[0], known[known.length - 1]];
    return [[`${name}, ${moment(last[0])}`, format(last[1]),
             first === last ? '' : `${format(first[1])} in ${moment(first[0])}`]];
}

/** A chart for each column that a model has added.
 * @type {(table: Table, known: string[]) => HTMLElement[]} */
function addedCharts(table, known) {
    return table.columns.slice(1).filter(name => !known.includes(name)).flatMap(name =>
        yearlyChart(table, capitalised(spaced(name)), `From ${table.name}.csv`, '',
                    [{name: '', values: columnOf(table, name)}]));
}

/** @type {(totals: Table) => HTMLElement[]} */
function eventCharts(totals) {
    /** @type {(values: (column: string) => number[]) => Series[]} */
    const both = values => [{name: 'Births', values: values('births'), colour: COLOURS[2]},
                            {name: 'Deaths', values: values('deaths'), colour: COLOURS[7]}];
    return [
        ...yearlyChart(totals, 'Births and deaths', `In ${OF_THE_YEAR}`, 'persons a year',
                       both(column => columnOf(totals, column))),
        ...yearlyChart(totals, 'Crude birth and death rates', `In ${OF_THE_YEAR}`,
                       'per 1,000 of the mean population',
                       both(column => crudeRates(totals, column))),
    ];
}

/** @type {(table: Table, pyramids: Pyramid[]) => HTMLElement[]} */
function ageCharts(table, pyramids) {
    const times = pyramids.map(pyramid => pyramid.year), shares = pyramids.map(broadAges);
    const help = sentences('Estimated from the age groups', thinning(table));
    const series = ['0–14:', '15–64:', '65+:'].map((name, index) =>
        ({name, colour: COLOURS[index + 2], values: shares.map(share => 100 * share[index])}));
    return [
        lineChart({title: 'Age structure', help, unit: '% of the population', across: 'year', times,
                   series}),
        lineChart({title: 'Median age', help, unit: 'years', across: 'year', times,
                   series: [{name: '', values: pyramids.map(medianAge)}]}),
    ];
}

/** @type {(data: Data) => HTMLElement[]} */
function populationSection(data) {
    const [totals, ages, indicators] = ['totals', 'pyramid', 'indicators'].map(name =>
        data.tables.find(table => table.role === 'demography' && table.name === name));
    if (!totals || !ages || !indicators) return [];
    const pyramids = pyramidsOf(ages).slice(0, ages.isCut ? -1 : undefined);
    return [
        facts([
            ...headline(totals, 'population', 'Population', countInWords),
            ...headline(indicators, 'e0_female', 'Female life expectancy',
                        value => fixed(value, 1)),
            ...headline(indicators, 'e0_male', 'Male life expectancy', value => fixed(value, 1)),
            ...headline(indicators, 'tfr', 'Total fertility', value => fixed(value, 2)),
        ]),
        ...cards([
            ...pyramids.length ? [pyramidChart(ages, pyramids)] : [],
            ...yearlyChart(indicators, 'Life expectancy at birth',
                `At the rates of ${OF_THE_YEAR}`, 'years', [
                {name: 'Females', values: columnOf(indicators, 'e0_female'), colour: FEMALE},
                {name: 'Males', values: columnOf(indicators, 'e0_male'), colour: MALE}]),
            ...yearlyChart(indicators, 'Total fertility rate', `At the rates of ${OF_THE_YEAR}`,
                'children per woman',
                [{name: '', values: columnOf(indicators, 'tfr'), colour: COLOURS[2]}]),
            ...yearlyChart(totals, 'Total population', 'At each date', 'persons',
                           [{name: '', values: columnOf(totals, 'population')}]),
            ...eventCharts(totals),
            ...pyramids.length ? ageCharts(ages, pyramids) : [],
            ...addedCharts(totals, ['population', 'births', 'deaths']),
            ...addedCharts(indicators, ['e0_female', 'e0_male', 'tfr']),
        ]),
    ];
}
