// What only a stepped run has: pictures, ticks and agent-steps.

/** @type {(data: Data, table: Table) => HTMLElement} */
function pictureChart(data, table) {
    const {images = [], lost = 0, total = 0} = table, title = capitalised(spaced(table.name));
    const help = sentences(data.run.about.measures[table.name].help,
        images.length + lost < total
            ? `Of the ${figure(total)} frames in ${table.name}/, ${images.length} are shown` : '',
        lost ? `${counted(lost, 'frame')} could not be read from ${table.name}/` : '');
    if (!images.length) return card(title, help, remark('There is no frame to show.'));
    const image = html('img', {class: 'plot picture', alt: title});
    return enlarged(card(title, help, image,
        player(timeName(data), images.map(([time]) => numberOf(time)), frame => {
            image.src = `data:image/png;base64,${images[frame][1]}`;
        })));
}

/** @type {(data: Data) => HTMLElement[]} */
function pictureCharts(data) {
    return data.tables.filter(({role}) => role === 'picture').map(one => pictureChart(data, one));
}

/** @type {(run: Run) => HTMLElement[]} */
function steppedPerformance(run) {
    return [
        facts([
            ['Ticks', figure(Math.ceil(numberOf(run.end_time) - numberOf(run.start_time)))],
            ['Agent-steps', countInWords(run.committed_events),
             `${countInWords(run.events_per_second)} a second`],
            ['Wall time', durationInWords(run.run_seconds),
             `after ${durationInWords(run.setup_seconds)} of setup`],
            ['Workers', figure(run.workers)],
            ['Peak memory', sizeInWords(run.peak_rss_bytes)],
        ]),
        ...cards(run.placement.length ? [
            workerChart("Each worker's turns", 'An agent has a turn in each ask.', 'turns',
                        run.placement.map(load => load.processed_events)),
            busyChart(run),
        ] : []),
        remark('An agent-step is one turtle for one tick, or one patch in a model without ' +
               'turtles. The results do not depend on the workers.'),
    ];
}
