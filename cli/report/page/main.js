// Puts the page together. A section that has nothing to show is left out.

/** @type {[string, (data: Data) => HTMLElement[]][]} */
const SECTIONS = [
    ['Population', populationSection],
    ['Measures', measuresSection],
    ['Breakdowns', breakdownsSection],
    ['How the run went', performanceSection],
    ['Predicted scaling', forecastSection],
    ['Settings', settingsSection],
    ['Tables', tablesSection],
];

/** One section's fault does not hide the others.
 * @type {<D>(data: D, make: (data: D) => HTMLElement[]) => HTMLElement[]} */
function contentOf(data, make) {
    try {
        return make(data);
    } catch (error) {
        console.error(error);
        return [html('p', {class: 'error'},
                     `This part cannot be drawn from the tables (${error}).`)];
    }
}

/** @type {<D>(data: D, model: string, header: HTMLElement,
 *     sections: [string, (data: D) => HTMLElement[]][]) => void} */
function showSections(data, model, header, sections) {
    const nav = html('nav'), main = html('main');
    document.title = `${model}: Weft report`;
    document.body.append(header, nav, main);
    for (const [title, make] of sections) {
        const content = contentOf(data, make), id = title.toLowerCase().replace(/ /g, '-');
        if (!content.length) continue;
        nav.append(html('a', {href: `#${id}`}, title));
        main.append(html('section', {id}, html('h2', {}, title), ...content));
    }
}

/** @type {(data: Data | SweepData) => void} */
function showReport(data) {
    if ('sweep' in data) showSections(data, data.sweep.model, sweepHeading(data), SWEEP_SECTIONS);
    else showSections(data, data.run.model, heading(data), SECTIONS);
}

showReport(JSON.parse(document.getElementById('data')?.textContent ?? ''));
