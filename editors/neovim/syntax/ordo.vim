" Highlighting for Ordo. Where two matches start at one place, the later definition wins.

if exists('b:current_syntax')
  finish
endif

" A name may also hold subscript digits, which iskeyword cannot list. So `edge₁` would defeat a `syntax keyword`.
syntax iskeyword @,48-57,_,39,192-255

" A plain name is matched whole, so that nothing starts after the subscript in `x₁in`.
syntax match ordoName /\<[[:keyword:]₀-₉]\+/ transparent contains=NONE
syntax match ordoCall /\<[[:keyword:]₀-₉]\+\ze(/
" A closure has a comma between its parentheses; the product `k*(i + 1)` has none.
syntax match ordoCall /\<[[:keyword:]₀-₉]\+\ze[*+]([^()]*,/
syntax match ordoUpperName /\<[[:upper:]][[:keyword:]₀-₉]*/
syntax match ordoNumber /\<\d\+\>/
syntax match ordoOperator /[-+*/%!&|<>=\\¬∧∨→⇒⟹↔⇔⟺≠≤≥∈∉⊆⊊∩∪]\|\.\./
" In `|X|=3`, the second bar closes a size.
syntax match ordoSatisfies /\%(|.*\S\)\@200<!|=\|⊨/
syntax match ordoBoolean /[⊤⊥]/
syntax match ordoEmptySet /∅/
syntax match ordoQuantifier /\<forall\>[₀-₉]\@!\|[∀∄]\|\%(\<exists\>[₀-₉]\@!\|∃\)\%(!\|[<>]\?=\|[≤≥]\)\?/
      \ nextgroup=ordoVariable,ordoVariables skipwhite

syntax match ordoImport /\<import\>[₀-₉]\@!/
syntax match ordoDeclaration /\<\%(relation\|constant\|graph\|digraph\|poset\|structure\|word\|edge\|edges\)\>[₀-₉]\@!/
syntax match ordoDeclaration /\<formula\>[₀-₉]\@!/ nextgroup=ordoFormula skipwhite skipempty
syntax match ordoCommand /\<\%(check\|assert\|find\|distinguish\|where\)\>[₀-₉]\@!/
syntax match ordoCommand /\<\%(list\|count\|minimize\|maximize\)\>[₀-₉]\@!/ nextgroup=ordoVariables skipwhite
syntax match ordoCommand /\<\%(verify\|assume\)\>[₀-₉]\@!/ nextgroup=ordoInvariant skipwhite skipempty
syntax match ordoWordOperator /\<\%(not\|and\|or\|in\|notin\|subset\)\>[₀-₉]\@!/
syntax match ordoBoolean /\<\%(true\|false\)\>[₀-₉]\@!/
syntax match ordoBuiltin /\<\%(succ\|inc\|card\|distinct\)\>[₀-₉]\@!/

" These words are ordinary names anywhere else.
syntax match ordoPhrase /\<up\s\+to\ze\s\+\%([0-9(]\|[[:keyword:]₀-₉]\+\s*\%([-+*%⊨]\||=\|\sfor\s\)\)/
syntax match ordoPhrase /\<order\ze\s*=\s*\%(\[\|natural\>\)/
syntax match ordoPhrase /\%(\<order\s*=\s*\)\@20<=natural\>/
syntax keyword ordoInvariant invariant contained nextgroup=ordoFormula skipwhite skipempty
syntax match ordoFormula /[[:keyword:]₀-₉]\+/ contained nextgroup=ordoRange,ordoArguments skipwhite
syntax match ordoArguments /([^"/]\{-})\ze\s*on\>/ contained contains=ordoNumber,ordoOperator nextgroup=ordoRange skipwhite
syntax match ordoRange /on\>\%(\s\+\%(graphs\|structures\)\>\)\?/ contained
" The class of a `verify`, which its argument, a clause or the end of the line follows.
syntax match ordoRange /\<on\s\+\%(\%(di\)\?graphs\|posets\|structures\|words\|trees\|\%(path\|tree\|clique\)width\)
      \\ze\s*\%($\|(\|\/[/*]\|\s\%(up\|for\|expect\)\>\)/
" The sort of a parameter, but not the formula in `{x : nat(x)}`.
syntax match ordoSort /\%(:\s*\)\@20<=nat\ze\s*[,)]/
" `for n in …`, unless a dot follows and shows that these are a quantifier's variables.
syntax match ordoPhrase /\<for\ze\s\+[[:keyword:]₀-₉]\+\%(\s\+in\>\|\s*∈\)\%(\%([^."/]\|\.\.\)*\.\@1<!\.\.\@!\)\@!/
" `expect` and its value, at the end of a line.
syntax match ordoPhrase /\<expect\ze\s\+\%(\%(and\|or\|in\|notin\|subset\|where\)\>\|([[:keyword:]₀-₉]\+)\)\@!
      \\%([⊤⊥]\|(*[[:keyword:]₀-₉]\+\%([ )]*[-+*/%][ (]*[[:keyword:]₀-₉]\+\)*)*\)\s*\%($\|\/[/*]\)/
      \ nextgroup=ordoOutcome skipwhite
syntax keyword ordoOutcome none proved bounded refuted contained
" An operator between two sets. Looking back is slow, so the backtracking engine is told to find the word first.
syntax match ordoWordOperator /\%#=1\<\%(\%(union\|inter\|minus\)\>\)\@=
      \\%(\%(\<[[:upper:]][[:keyword:]₀-₉]*\s\|[)\]}∅]\)\s*\)\@80<=
      \\l\+\ze\%(\s\+[[:upper:](]\|\s*[{∅]\)/
" The names up to a dot or `where` are variables, even in `exists X union Y.`
syntax match ordoVariables /\%([ ,]*\<\%(\%(forall\|exists\|in\|notin\|subset\|where\)\>\)\@!
      \[[:keyword:]₀-₉]\+[[:keyword:]₀-₉]\@!\)\+\ze\s*\%(\.\|where\>\)/
      \ contained contains=ordoDeclaration,ordoUpperName,ordoNumber
" `∀x(…)` is no call of x.
syntax match ordoVariable /[[:lower:]][[:keyword:]₀-₉]*\ze(/ contained

syntax region ordoString start=/"/ skip=/\\./ end=/"\|$/ contains=ordoEscape
syntax match ordoEscape /\\["\\]/ contained
syntax match ordoComment +//.*+ contains=@Spell
syntax match ordoDocComment +///.*+ contains=@Spell
syntax region ordoComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync minlines=200

highlight default link ordoImport Include
highlight default link ordoDeclaration Keyword
highlight default link ordoCommand Statement
highlight default link ordoSatisfies Statement
highlight default link ordoQuantifier Keyword
highlight default link ordoWordOperator Keyword
highlight default link ordoPhrase Keyword
highlight default link ordoInvariant ordoPhrase
highlight default link ordoRange ordoPhrase
highlight default link ordoSort ordoDeclaration
highlight default link ordoOutcome Constant
highlight default link ordoEmptySet Constant
highlight default link ordoOperator Operator
highlight default link ordoBoolean Boolean
highlight default link ordoBuiltin Special
highlight default link ordoFormula Function
highlight default link ordoCall Function
highlight default link ordoUpperName Type
highlight default link ordoNumber Number
highlight default link ordoString String
highlight default link ordoEscape SpecialChar
highlight default link ordoComment Comment
highlight default link ordoDocComment SpecialComment

let b:current_syntax = 'ordo'
