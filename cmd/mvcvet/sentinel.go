package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/reflectx"
)

// takeSentinels are the functions whose first argument is matched as by errors.Is.
var takeSentinels = []string{reflectx.Module + ".StatusFor", reflectx.Module + "/exceptions.ViewFor"}

// checkSentinel reports a sentinel that is allocated in the call, so that no handler can return it.
func (c *checker) checkSentinel(call *ast.CallExpr) {
	info := c.pass.TypesInfo
	fn, ok := info.Uses[nameOf(call.Fun)].(*types.Func)
	if !ok || !slices.Contains(takeSentinels, fn.FullName()) || !allocates(call.Args[0], info) {
		return
	}
	t := info.TypeOf(call.Args[0])
	decides := types.NewMethodSet(t).Lookup(nil, "Is") != nil
	// Pointers to values of no size are equal in practice.
	if s := structOf(pointee(t)); !decides && s != nil && s.NumFields() > 0 {
		c.report(places{call.Args[0].Pos()}, component.UnmatchableError(typeName(t)))
	}
}

// allocates reports whether e is &T{…} or new(T).
func allocates(e ast.Expr, info *types.Info) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		_, isLiteral := ast.Unparen(e.X).(*ast.CompositeLit)
		return e.Op == token.AND && isLiteral
	case *ast.CallExpr:
		return info.Uses[nameOf(e.Fun)] == types.Universe.Lookup("new")
	default:
		return false
	}
}
