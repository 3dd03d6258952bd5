// What --critical-path found.

/**
 * @typedef {{work: number, path: number, parallelism: number, busiest_lp_share: number}} Extent
 * @typedef {{count: Extent, seconds: Extent, busiest_lp: number, serial_seconds: number,
 *     latency_seconds: number,
 *     speedups: {workers: number, bound: number, simulated: number}[]}} Forecast
 */

/** @type {(forecast: Forecast, isStepped: boolean) => HTMLElement} */
function forecastFacts({count, seconds, busiest_lp: lp, serial_seconds: serial}, isStepped) {
    const noun = isStepped ? 'turn' : 'event';
    const busiest = ['Busiest LP', percent(seconds.busiest_lp_share), `of the work is LP ${lp}'s`];
    return facts([
        ['Work', durationInWords(seconds.work), counted(count.work, noun)],
        ['Critical path', durationInWords(seconds.path), counted(count.path, noun)],
        ['Parallelism', figure(seconds.parallelism), `${figure(count.parallelism)} by ${noun}s`],
        ...isStepped ? [] : [busiest],
        ['Serial', percent(serial / seconds.work),
         `${durationInWords(serial)} ${isStepped ? 'in the observer' : 'outside events'}`],
    ]);
}

/** @type {(data: Data) => HTMLElement[]} */
function forecastSection({run}) {
    const forecast = run.critical_path;
    if (!forecast) return [];
    const names = forecast.speedups.map(({workers}) => String(workers));
    /** @type {(title: string, help: string, key: 'bound' | 'simulated') => HTMLElement} */
    const chart = (title, help, key) => barChart({title, help, names, across: 'workers',
        unit: 'times as fast', frames: [forecast.speedups.map(size => size[key])]});
    return [
        forecastFacts(forecast, Boolean(run.about.stepped)),
        ...cards([
            chart('Bound on the speed-up', 'What the dependencies and the serial time allow.',
                  'bound'),
            chart('Simulated speed-up',
                  `With ${figure(1e6 * forecast.latency_seconds)} µs between workers.`, 'simulated'),
        ]),
        remark('These are predictions from one sequential run. They leave out saving state, ' +
               'rollbacks and the limits of shared memory, so a real run gains less.'),
    ];
}
