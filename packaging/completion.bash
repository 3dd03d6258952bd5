# Bash completion for weft. It reads commands, options, models and parameters from the program's own
# help and descriptions, so it knows whatever the program knows.
# shellcheck shell=bash

# Prints the output of `weft WORD...` with each entry or paragraph on one line.
_weft_read() {
    "$weft" "$@" 2>/dev/null </dev/null | awk '
        /^   / || (/^[^ ]/ && in_prose) { sub(/^ +/, ""); printf " %s", $0; next }
        { printf "\n%s", $0; in_prose = /^[^ ]/ }
        END { print "" }'
}

# Prints the entry of each option of a command. Its help may refer to that of `run`, with exceptions.
_weft_options() {
    local help except
    help=$(_weft_read "$1" --help)
    grep '^  --' <<<"$help"
    grep '^Usage:' <<<"$help" | grep -o -- '--[a-z-]*[ A-Z]*' | sed 's/^/  /'
    if [[ $1 != run && $help == *'[options]'* ]]; then
        except=$(grep -o 'except --[^.]*' <<<"$help" | grep -o -- '--[a-z-]*' | sed 's/.*/^  & /')
        _weft_read run --help | grep '^  --' | grep -v -e "${except:-^$}"
    fi
}

# Adds those lines of its input that complete the word, given that they come after $1.
_weft_offer() {
    local line
    while IFS= read -r line; do
        [[ -n $line && $1$line == "$word"* ]] || continue
        line=$1$line
        COMPREPLY+=("${line#"$settled"}")
    done
}

_weft_measures() {
    printf '%s\n' all none
    _weft_read describe "$model" | awk '/^[^ ]/ { on = /^Measures/ } on && /^  / { print $1 }'
}

# Completes a value of the option or parameter whose entry is $1. $2 is the word up to the value.
_weft_value() {
    local before=$2 choices='([Ii]t is |\()one of ([^.;)]*)'
    [[ $word != *,* ]] || before=${word%,*},
    if [[ $1 =~ $choices ]]; then
        _weft_offer "$before" < <(tr -s ', ' '\n' <<<"${BASH_REMATCH[2]/ or / }")
    elif [[ $1 == *'(true or false)' ]]; then
        _weft_offer "$before" < <(printf '%s\n' true false)
    elif [[ $1 == '  --measure '* ]]; then
        _weft_offer "$before" < <(_weft_measures)
    elif [[ $1 =~ ^\ \ --[a-z-]*\ (FILE|DIR) || $1 == *'; none by default)' ]]; then
        compopt -o filenames 2>/dev/null
        _weft_offer "$2" < <(compgen -f -- "${word#"$2"}")
    fi
}

_weft_parameter() {
    local entries
    entries=$(_weft_read describe "$model" | grep '^  [[:alnum:]_-]*=')
    if [[ $word == *=* ]]; then
        _weft_value "$(grep -F -m 1 -- "  ${word%%=*}=" <<<"$entries")" "${word%%=*}="
    else
        compopt -o nospace 2>/dev/null
        _weft_offer '' < <(sed 's/^  //; s/=.*/=/' <<<"$entries")
    fi
}

# Completes a word that is no option, by what the usage in $1 begins with.
_weft_operand() {
    if [[ -n $model ]]; then
        [[ $1 != *'[name='* ]] || _weft_parameter
        return
    fi
    compopt -o filenames 2>/dev/null
    case $1 in
    MODEL*)
        _weft_offer '' < <(
            "$weft" list | cut -d ' ' -f 1
            compgen -d -- "$word"
            compgen -f -- "$word" | grep -E '\.(c|so)$'
        )
        ;;
    FILE*) _weft_offer '' < <(compgen -f -- "$word") ;;
    DIR* | NAME*) _weft_offer '' < <(compgen -d -- "$word") ;;
    esac
}

# Sets `model` to the first operand, and `wanting` to the entry of an option that awaits its value.
_weft_scan() {
    local each
    for each; do
        if [[ -n $wanting ]]; then
            wanting=
        elif [[ $each == --* ]]; then
            wanting=$(grep -m 1 -- "^  $each [A-Z]" <<<"$options")
        elif [[ -z $model && ${each%%/*} != *=* ]]; then
            model=${each/#\~\//$HOME/}
        fi
    done
}

_weft() {
    local weft=${1/#\~\//$HOME/} words word settled options model='' wanting=''
    local line=${COMP_LINE:0:COMP_POINT}
    COMPREPLY=()
    [[ $line != *[\"\']"$2" || -z $2 ]] || line=${line%?"$2"}${2// /\\ }
    # Bash splits words at `=`, and replaces only $2. The dot keeps an empty last word.
    # shellcheck disable=SC2162 # a backslash quotes a space
    read -a words <<<"$line."
    word=${words[-1]%.}
    settled=${word%"$2"}
    [[ $word == *"$2" ]] || settled=

    if ((${#words[@]} == 2)) || [[ ${words[1]} == help ]]; then
        _weft_offer '' < <(
            "$weft" --help | awk '/^  weft [a-z]/ && !seen[$2]++ { print $2 }'
            printf '%s\n' --help --version
        )
        return
    fi
    options=$(_weft_options "${words[1]}")
    _weft_scan "${words[@]:2:${#words[@]}-3}"
    if [[ -n $wanting ]]; then
        _weft_value "$wanting" ''
    elif [[ $word == --*=* ]]; then
        _weft_value "$(grep -m 1 -- "^  ${word%%=*} " <<<"$options")" "${word%%=*}="
    elif [[ $word == -* ]]; then
        _weft_offer '' < <(awk '!seen[$1]++ { print $1 }' <<<"$options"$'\n--help')
    else
        _weft_operand "$(_weft_read "${words[1]}" --help | sed -n 's/^Usage: weft [^ ]* *//p')"
    fi
}

complete -F _weft weft
