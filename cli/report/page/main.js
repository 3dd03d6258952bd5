// Puts the page together. A section that has nothing to show is left out.

/** @type {[string, (data: Data) => HTMLElement[]][]} */
const SECTIONS = [
    ['Population', populationSection],
    ['Measures', measuresSection],
    ['Breakdowns', breakdownsSection],
    ['How the run went', performanceSection],
    ['Settings', settingsSection],
    ['Tables', tablesSection],
];

/** One section's fault does not hide the others.
 * @type {(data: Data, make: (data: Data) => HTMLElement[]) => HTMLElement[]} */
function contentOf(data, make) {
    try {
        return make(data);
    } catch (error) {
        console.error(error);
        return [html('p', {class: 'error'},
                     `This part cannot be drawn from the tables (${error}).`)];
    }
}

/** @type {(data: Data) => void} */
function showReport(data) {
    const nav = html('nav'), main = html('main');
    document.title = `${data.run.model}: Weft report`;
    document.body.append(heading(data), nav, main);
    for (const [title, make] of SECTIONS) {
        const content = contentOf(data, make), id = title.toLowerCase().replace(/ /g, '-');
        if (!content.length) continue;
        nav.append(html('a', {href: `#${id}`}, title));
        main.append(html('section', {id}, html('h2', {}, title), ...content));
    }
}

showReport(JSON.parse(document.getElementById('data')?.textContent ?? ''));
