" Highlighting for Ordo. Where two matches start at one place, the later definition wins.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255

syntax keyword ordoImport import
syntax keyword ordoDeclaration relation constant graph digraph poset structure word edge edges
syntax keyword ordoDeclaration formula nextgroup=ordoFormula skipwhite skipempty
syntax keyword ordoCommand check assert list count minimize maximize find distinguish where
syntax keyword ordoCommand verify assume nextgroup=ordoInvariant skipwhite skipempty
syntax keyword ordoWordOperator not and or in notin subset
syntax keyword ordoBoolean true false
syntax keyword ordoBuiltin succ inc card distinct

syntax match ordoCall /\<\k\+\ze(/
syntax match ordoUpperName /\<[[:upper:]]\k*/
syntax match ordoNumber /\<\d\+\>/
syntax match ordoOperator /[-!&|<>=%¬∧∨→↔≠≤≥∈∉⊆]\|\.\./
syntax match ordoSatisfies /|=\|⊨/
syntax match ordoBoolean /[⊤⊥]/
syntax match ordoQuantifier /\<forall\>\|∀\|\%(\<exists\>\|∃\)\%(!\|[<>]\?=\|[≤≥]\)\?/

" These words are ordinary names anywhere else.
syntax match ordoPhrase /\<up\s\+to\ze\s\+\d/
syntax match ordoPhrase /\<order\ze\s*=\s*\%(\[\|natural\>\)/
syntax match ordoPhrase /\%(\<order\s*=\s*\)\@20<=natural\>/
syntax keyword ordoInvariant invariant contained nextgroup=ordoFormula skipwhite skipempty
syntax match ordoFormula /\k\+/ contained nextgroup=ordoRange skipwhite
syntax match ordoRange /on\>\%(\s\+\%(graphs\|structures\)\>\)\?/ contained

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
