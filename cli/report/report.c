#include "cli/report/report.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "cli/report/cells.h"
#include "cli/report/extract.h"
#include "cli/report/sweep_data.h"
#include "engine/input/encoding.h"
#include "engine/module/embedded.h"
#include "engine/run/folder.h"
#include "engine/run/record.h"
#include "engine/run/shortage.h"

/* One entry: the files of page/, as tools/page.sh joins them. */
extern const struct embedded_file embedded_page[];

static const char data_place[] = "@DATA@";
static const char way_out[] = "name the folder that 'weft run' or 'weft sweep' wrote";
static const char draft[] = REPORT_FILE ".unfinished";

struct report {
    const char *folder;
    int descriptor; /* of the folder, which is locked against runs and other reports */
    struct message *why;
    struct dossier dossier;
    const char *sweep_file; /* the manifest, if the folder is a sweep's */
};

static bool put_table(const struct report *report, FILE *page, const cJSON *entry)
{
    struct listed_table table;
    if (!dossier_table(&report->dossier, entry, &table))
        return false;
    struct message path = {0};
    message_add(&path, "%s/%s.csv", report->folder, table.name);
    struct sheet sheet;
    const bool done = sheet_open(&sheet, path.text, table.columns, report->why) &&
                      extract_table(page, &report->dossier, &table, &sheet);
    sheet_close(&sheet);
    return done;
}

/* A `Data` of page/data.js. */
static bool put_data(const struct report *report, FILE *page)
{
    const cJSON *record = report->dossier.file.root;
    char *json = cJSON_PrintUnformatted(record);
    if (!json) {
        message_add_no_memory(report->why);
        return false;
    }
    fputs("{\"run\":", page);
    put_json(page, json);
    cJSON_free(json);
    fputs(",\n\"folder\":", page);
    put_text(page, report->folder);
    fputs(",\"tables\":[\n", page);
    const cJSON *entry = NULL;
    cJSON_ArrayForEach(entry, record_tables(record)) {
        if (!put_table(report, page, entry))
            return false;
        fputs(entry->next ? ",\n" : "", page);
    }
    fputs("]}", page);
    return true;
}

static enum weft_status cannot_write(const struct report *report)
{
    const bool is_barred = errno == EACCES || errno == EPERM || errno == EROFS || errno == EISDIR;
    message_add(report->why, "%s/" REPORT_FILE ": cannot write it (%s); %s", report->folder,
                strerror(errno), shortage_advice(errno, "copy the folder to where you may write"));
    return is_barred ? WEFT_BAD_INPUT : WEFT_NO_RESOURCES;
}

static enum weft_status fill(const struct report *report, FILE *page)
{
    const char *text = embedded_page[0].text;
    const size_t before = (size_t)(strstr(text, data_place) - text);
    fputs(REPORT_MARK, page);
    fwrite(text, 1, before, page);
    if (!(report->sweep_file ? sweep_data_put(page, report->folder, report->sweep_file, report->why)
                             : put_data(report, page)))
        return WEFT_BAD_INPUT;
    fputs(text + before + strlen(data_place), page);
    return fflush(page) == 0 && !ferror(page) ? WEFT_OK : cannot_write(report);
}

static enum weft_status write_page(const struct report *report)
{
    const int folder = report->descriptor;
    unlinkat(folder, draft, 0);
    const int file = openat(folder, draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return cannot_write(report);
    FILE *page = fdopen(file, "w");
    enum weft_status status = page ? fill(report, page) : cannot_write(report);
    if ((page ? fclose(page) : close(file)) != 0 && status == WEFT_OK)
        status = cannot_write(report);
    if (status == WEFT_OK && renameat(folder, draft, folder, REPORT_FILE) != 0)
        status = cannot_write(report);
    if (status != WEFT_OK)
        unlinkat(folder, draft, 0);
    return status;
}

/* The folder is locked before this looks at it. */
static bool holds_sweep(struct report *report)
{
    if (folder_has(report->descriptor, SWEEP_FILE))
        report->sweep_file = SWEEP_FILE;
    else if (folder_has(report->descriptor, UNFINISHED_SWEEP_FILE))
        report->sweep_file = UNFINISHED_SWEEP_FILE;
    return report->sweep_file != NULL;
}

static void cannot_open(const struct report *report, const char *file)
{
    const int error = errno;
    message_add(report->why, "%s%s: cannot open it", report->folder, file);
    message_add_cause(report->why, error, way_out);
}

static void refuse_report(const struct report *report)
{
    if (is_shortage(errno))
        cannot_open(report, "/" REPORT_FILE);
    else
        message_add(report->why,
                    "%s/" REPORT_FILE " is in the way, and Weft did not write it; move it",
                    report->folder);
}

static bool check_folder(struct report *report)
{
    const char *folder = report->folder;
    struct message *why = report->why;
    if (report->descriptor < 0)
        cannot_open(report, "");
    else if (!folder_lock(report->descriptor))
        message_add(why, "%s: a run, a sweep or a report is being written there; wait for it",
                    folder);
    else if (!folder_has(report->descriptor, RECORD_FILE) &&
             folder_has(report->descriptor, UNFINISHED_RECORD_FILE))
        message_add(why,
                    "%s/" UNFINISHED_RECORD_FILE
                    ": the run was killed, or could not write its record; repeat it with "
                    "'weft run --config' and that file",
                    folder);
    else if (!folder_has(report->descriptor, RECORD_FILE) && !holds_sweep(report))
        message_add(why, "%s: it has no " RECORD_FILE " or " SWEEP_FILE "; %s", folder, way_out);
    else if (folder_has(report->descriptor, REPORT_FILE) && !folder_has_report(report->descriptor))
        refuse_report(report);
    return why->length == 0;
}

enum weft_status report_write(const char *folder, struct message *why)
{
    struct report report = {.folder = folder,
                            .descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
                            .why = why};
    enum weft_status status = WEFT_BAD_INPUT;
    if (check_folder(&report) && (report.sweep_file || dossier_open(&report.dossier, folder, why)))
        status = write_page(&report);
    dossier_close(&report.dossier);
    if (report.descriptor >= 0)
        close(report.descriptor);
    encoding_make_printable(why->text);
    return status == WEFT_BAD_INPUT ? message_status(why) : status;
}

void report_announce(const char *folder)
{
    printf("  report   %s/" REPORT_FILE "\n", folder);
    flush_output();
}

enum weft_status report_add(const char *folder, bool is_quiet)
{
    struct message why = {0};
    const enum weft_status status = report_write(folder, &why);
    if (status != WEFT_OK)
        complain("no report was written: %s", why.text);
    else if (!is_quiet)
        report_announce(folder);
    return status;
}

enum weft_status report_command(char *const *words)
{
    if (!words[0] || words[1] || words[0][0] == '-')
        return complain(
            "report takes the folder of one run or sweep, as in 'weft report runs/demo'");
    char *folder = words[0];
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/';)
        folder[--length] = '\0';
    struct message why = {0};
    const enum weft_status status = report_write(folder, &why);
    if (status != WEFT_OK) {
        complain("%s", why.text);
        return status;
    }
    printf("%s/" REPORT_FILE "\n", folder);
    return finish_output();
}
