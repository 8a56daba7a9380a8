#include "common/options.h"

#include "core/base/feature.h"
#include "core/base/nearest.h"
#include "meshprep/version.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 32, FIRST_CODE = 256 };

static const command_option common_options[] = {
    {"quiet", 'q', NULL, "print no summary and no progress, only warnings and errors"},
    {"verbose", 'v', NULL, "print the time and the peak memory of each phase"},
    {"help", 'h', NULL, "print this help"},
    {"version", 0, NULL, "print the version"},
    {0}};

/* A command's own options and the common ones, in the forms that getopt_long takes. */
typedef struct {
    int count;
    const command_option *option[MOST_OPTIONS + 1];
    const char *names[MOST_OPTIONS + 1];
    struct option longs[MOST_OPTIONS + 1];
    char letters[2 * MOST_OPTIONS + 3];
} option_table;

static option_table table_of(const command_usage *usage)
{
    option_table table = {.letters = "-:"};
    const command_option *lists[] = {usage->options, common_options};
    char *letter = table.letters + 2;
    for (int l = 0; l < MESH_LENGTH(lists); l++)
        for (const command_option *option = lists[l]; option && option->name; option++) {
            ASSERT(table.count < MOST_OPTIONS);
            int i = table.count++;
            table.option[i] = option;
            table.names[i] = option->name;
            table.longs[i] =
                (struct option){option->name, option->argument != NULL, NULL, FIRST_CODE + i};
            if (option->letter)
                *letter++ = option->letter;
            if (option->letter && option->argument)
                *letter++ = ':';
        }
    return table;
}

static const command_option *option_with_code(const option_table *table, int code)
{
    for (int i = 0; table->option[i]; i++)
        if (code == FIRST_CODE + i || (code && code == table->option[i]->letter))
            return table->option[i];
    return NULL;
}

static int refuse_option(mesh_scope *scope, command_line *line, const option_table *table,
                         const char *word)
{
    const command_option *known = option_with_code(table, optopt);
    char name[64];
    if (known && known->argument)
        return MISUSE(scope, line, "--%s needs a value: %s", known->name, known->argument);
    if (known)
        return MISUSE(scope, line, "--%s takes no value", known->name);
    if (optopt)
        return MISUSE(scope, line, "there is no option -%c", optopt);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    return MISUSE(scope, line, "there is no option --%s; the nearest is --%s", name,
                  mesh_nearest(name, table->names));
}

static int take_input(mesh_scope *scope, command_line *line, const char *word, int *inputs)
{
    const command_option *last = line->count ? line->settings[line->count - 1].option : NULL;
    if (last && last->argument && strstr(last->argument, "...") && strcmp(word, "-") != 0) {
        PUSH(scope, line->settings, line->count, (command_setting){last, word});
        return MESH_OK;
    }
    if (++*inputs > 1)
        return MISUSE(scope, line, "there can be only one input, and %s is a second", word);
    line->input = strcmp(word, "-") == 0 ? NULL : word;
    return MESH_OK;
}

int options_parse(mesh_scope *scope, const command_usage *usage, int argc, char **argv,
                  command_line *line)
{
    option_table table = table_of(usage);
    int inputs = 0;
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, table.letters, table.longs, NULL)) != -1;) {
        const command_option *option = option_with_code(&table, code);
        if (code == 1)
            TRY(take_input(scope, line, optarg, &inputs));
        else if (option)
            PUSH(scope, line->settings, line->count,
                 (command_setting){option, option->argument ? optarg : ""});
        else
            return refuse_option(scope, line, &table, argv[optind - 1]);
    }
    for (; optind < argc; optind++)
        TRY(take_input(scope, line, argv[optind], &inputs));
    return MESH_OK;
}

static void print_help(int output, const command_usage *usage)
{
    option_table table = table_of(usage);
    dprintf(output, "usage: %s %s\n\n%s\n\n", usage->name, usage->synopsis, usage->purpose);
    for (int i = 0; i < table.count; i++) {
        const command_option *option = table.option[i];
        const char letter[] = {'-', option->letter, ',', '\0'};
        char form[64];
        snprintf(form, sizeof form, "--%s %s", option->name,
                 option->argument ? option->argument : "");
        dprintf(output, "  %3s %-20s %s\n", option->letter ? letter : "", form, option->help);
    }
    dprintf(output, "\nThe manual is %s(1); meshprep(7) explains the concepts.\n", usage->name);
}

int options_answer(mesh_scope *scope, const command_usage *usage, const command_line *line,
                   bool *answered)
{
    bool help = command_value(line, "help");
    *answered = help || command_value(line, "version");
    if (!*answered || scope->context->rank != 0)
        return MESH_OK;
    if (help)
        print_help(line->output, usage);
    else if (dprintf(line->output, "%s (meshprep) %s\n", usage->name, MESHPREP_VERSION) < 0 ||
             !mesh_print_features(line->output))
        return FAIL(scope, "standard output: cannot write: %s", strerror(errno));
    return MESH_OK;
}

const char *command_value(const command_line *line, const char *name)
{
    for (int i = line->count - 1; i >= 0; i--)
        if (strcmp(line->settings[i].option->name, name) == 0)
            return line->settings[i].value;
    return NULL;
}

const char *command_next_value(const command_line *line, const char *name, int *at)
{
    while (*at < line->count) {
        const command_setting *setting = &line->settings[(*at)++];
        if (strcmp(setting->option->name, name) == 0)
            return setting->value;
    }
    return NULL;
}

int command_integer(mesh_scope *scope, command_line *line, const char *name, const char *text,
                    int64_t least, int64_t most, int64_t *value)
{
    if (!text)
        return MESH_OK;
    char *end;
    errno = 0;
    int64_t number = strtoll(text, &end, 10);
    if (errno || end == text || *end || number < least || number > most)
        return MISUSE(scope, line, "--%s takes a whole number from %lld to %lld, not \"%s\"", name,
                      (long long)least, (long long)most, text);
    *value = number;
    return MESH_OK;
}

int command_choice(mesh_scope *scope, command_line *line, const char *name, const char *text,
                   const char *const *choices, int *choice)
{
    char list[256] = "";
    for (int i = 0; text && choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0) {
            *choice = i;
            return MESH_OK;
        }
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", joint, choices[i]);
    }
    return text ? MISUSE(scope, line, "--%s takes %s, not \"%s\"", name, list, text) : MESH_OK;
}
